"""The flow of Artigues, Michelon and Reusser (2003): the first available donor."""

from scatterbuf.flows.ledger import Ledger
from scatterbuf.model.arrays import Ints
from scatterbuf.model.flow import Transfers
from scatterbuf.model.project import Project


def artigues(project: Project, starts: Ints) -> Transfers:
    """In order of start, each activity takes from the finished ones of lowest number."""
    ledger = Ledger(project, starts)
    for resource, needs in enumerate(ledger.needs):
        for receiver in filter(needs.__getitem__, ledger.order):
            for donor in ledger.donors(receiver, resource):
                ledger.send(donor, receiver, resource)
    return ledger.transfers()
