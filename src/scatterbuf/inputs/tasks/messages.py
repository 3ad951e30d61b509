"""The wording that errors and notes share."""

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from scatterbuf.support.errors import InputError


class Notes:
    """What the reader assumed: one sentence per kind, however many rows it concerns."""

    def __init__(self) -> None:
        self._items: dict[str, list[object]] = {}

    def add(self, sentence: str, *items: object) -> None:
        """Record a sentence. The items of all its calls are listed in place of its `{}`."""
        self._items.setdefault(sentence, []).extend(items)

    def sentences(self) -> tuple[str, ...]:
        return tuple(
            sentence.replace("{}", listing(items)) if items else sentence
            for sentence, items in self._items.items()
        )


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put the place in front of any input error raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def quoted(text: str) -> str:
    return repr(text if len(text) <= 60 else text[:57] + "...")


def listing(items: Iterable[object], most: int = 12) -> str:
    texts = list(dict.fromkeys(map(str, items)))
    rest = f" and {len(texts) - most} more" if len(texts) > most else ""
    return ", ".join(texts[:most]) + rest


def suggestion(text: str, known: Iterable[str]) -> str:
    """A parenthesis with the nearest known text, or nothing if none is near."""
    by_folded = {candidate.casefold(): candidate for candidate in known if len(candidate) < 200}
    near = difflib.get_close_matches(text.casefold()[:200], by_folded, n=1)
    return f" (did you mean {quoted(by_folded[near[0]])}?)" if near else ""
