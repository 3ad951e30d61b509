"""Keeping the meaning of a config that was written when the study `paper` was `first_fit`.

Such a config cannot be told from a newer one for certain. It is taken to be one if it sets
something that the two studies differ in, and names none of the readings that came with `paper`.
"""

import sys
from collections.abc import Iterator
from typing import Any

REFITTED = {"options.rfdff.own_weight", "options.rfdff.rounding"}
NEWER_KEYS = {"activity_list", "count_dummies", "min_resources", "zero_start_weights", "caveat"}
NEWER_KEYS |= {"path_includes", "duration_of", "predecessors", "retry"}


def shipped_for(given: dict[str, Any], shipped: dict[str, Any]) -> dict[str, Any]:
    """The shipped config, with `first_fit` in the place of `paper` if `given` is such a config."""
    paths = list(_paths(given))
    if "first_fit" not in shipped["studies"] or any(NEWER_KEYS & {*path} for path in paths):
        return shipped
    for path in filter(_is_refitted, paths):
        print(
            f"note: your config sets {'.'.join(path)}, so the study paper sets out from first_fit. "
            "To keep its own fitted readings, also set studies.paper.activity_list: search.",
            file=sys.stderr,
        )
        return shipped | {
            "studies": shipped["studies"] | {"paper": shipped["studies"]["first_fit"]}
        }
    return shipped


def _is_refitted(path: tuple[str, ...]) -> bool:
    match path:
        case ("studies", "paper", "sets", _, *keys):
            return keys not in ([], ["generate", "instances"])
        case ("studies", "paper", *keys) | ("defaults", *keys):
            return ".".join(keys) in REFITTED
    return False


def _paths(value: Any, path: tuple[str, ...] = ()) -> Iterator[tuple[str, ...]]:
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from _paths(inner, (*path, str(key)))
    else:
        yield path
