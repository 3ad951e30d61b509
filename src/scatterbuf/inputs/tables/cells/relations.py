"""Relations: `follows: 11` in OpenProject, `Follows #11 (2 days)` in Redmine."""

import re
from typing import NamedTuple

from scatterbuf.inputs.tables.languages import meaning

_RELATION = re.compile(
    r"(?P<words>[^\W\d][^\d:#]*)?[:# ]*(?P<id>(?<=[:# ])\S+?|\d+) ?(?:\((?P<lag>[^()]*)\))?"
)


class Relation(NamedTuple):
    kind: str | None
    """What the other task is to this one: a key of `relations` in the language files."""
    id: str
    lag: str = ""


def read_relations(cell: str) -> list[Relation]:
    """In `follows: 11, 12` the words hold for both. An unreadable entry is of no kind."""
    relations, kind = [], None
    for entry in filter(None, map(str.strip, re.split("[,;\n]", cell))):
        if not (parts := _RELATION.fullmatch(entry[:100])):
            relations.append(Relation(None, entry))
            continue
        kind = meaning("relations", parts["words"]) if parts["words"] else kind
        relations.append(Relation(kind, parts["id"], parts["lag"] or ""))
    return relations
