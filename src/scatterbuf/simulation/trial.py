"""One sample of durations, on which any number of plans are executed and scored."""

from functools import cached_property

from scatterbuf.model.arrays import Ints, Sample
from scatterbuf.model.durations import DurationModel, Durations
from scatterbuf.model.network import Network
from scatterbuf.model.project import Project
from scatterbuf.model.streams import Streams
from scatterbuf.simulation.dispatch import dispatch_starts
from scatterbuf.simulation.paper import paper_starts
from scatterbuf.simulation.railway import railway_starts


class Trial:
    """The draws depend on the instance alone, so every method meets the same ones."""

    def __init__(
        self,
        project: Project,
        baseline: Ints,
        model: DurationModel,
        streams: Streams,
        runs: int,
        order: Ints | None = None,
    ) -> None:
        """The protocol `paper` follows the activity list `order`, or the baseline's by start."""
        self.project, self.model = project, model
        self.baseline, self.order = baseline, order
        self.streams, self.runs = streams, runs

    @cached_property
    def sample(self) -> Sample:
        return Durations(self.project, self.model).draw(self.streams.rng("evaluation"), self.runs)

    @cached_property
    def paper_starts(self) -> Sample:
        """The same for every plan."""
        order = self.project.activity_list(self.baseline) if self.order is None else self.order
        return paper_starts(self.project, order, self.sample, self.model.rounded)

    def realised_starts(self, protocol: str, network: Network, planned: Ints) -> Sample:
        if protocol == "paper":
            return self.paper_starts
        if protocol == "dispatch":
            return dispatch_starts(self.project, planned, self.sample)
        return railway_starts(network, planned, self.sample)
