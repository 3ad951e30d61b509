"""The words of task tables, from one file per language. `en.toml` explains the layout."""

import re
import tomllib
from collections.abc import Iterator
from functools import cache, lru_cache
from importlib.resources import files
from typing import NamedTuple

from scatterbuf.inputs.tables.files.sheet import plain

LANGUAGES = ("en", "de", "es", "fr", "pt", "ru", "zh", "it", "pl", "nl", "p6")
_COUNTER_WORDS = "\u4e2a\u500b"
"""Chinese puts one between a number and its unit."""


class Measure(NamedTuple):
    unit: str | None = None
    elapsed: bool = False


@cache
def _file(language: str) -> dict[str, dict[str, str]]:
    return tomllib.loads((files(__name__) / f"{language}.toml").read_text(encoding="utf-8"))


def spellings(section: str, entry: str, language: str) -> list[str]:
    text = _file(language).get(section, {}).get(entry, "")
    return [spelling.strip() for spelling in text.split(",") if text]


def entries(section: str, *languages: str) -> Iterator[tuple[str, str]]:
    """Each entry of the section with each of its spellings, in all languages if none is given."""
    for language in languages or LANGUAGES:
        for entry in _file(language).get(section, {}):
            yield from ((entry, spelling) for spelling in spellings(section, entry, language))


def words_of(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", plain(text[:100]))


@cache
def _index(section: str) -> dict[str, str]:
    return {"".join(words_of(text)): entry for entry, text in reversed(list(entries(section)))}


@lru_cache(maxsize=2**12)
def meaning(section: str, text: str) -> str | None:
    """The entry of which the text is a spelling, in any language."""
    return _index(section).get("".join(words_of(text)))


@cache
def _units(language: str) -> dict[str, str]:
    """Abbreviations clash between languages, so only the table's own and English ones count."""
    foreign = [(u, word) for u, word in entries("units") if len(word) > 2 or not word.isascii()]
    return {plain(word): unit for unit, word in (*foreign, *entries("units", "en", language))}


@cache
def qualifiers(kind: str, *languages: str) -> frozenset[str]:
    return frozenset(plain(w) for entry, w in entries("qualifiers", *languages) if entry == kind)


@lru_cache(maxsize=2**12)
def unit_word(word: str, language: str) -> Measure | None:
    """What a plain word such as `days`, `edays` or `kalendertage` measures."""
    units, word = _units(language), word.lstrip(_COUNTER_WORDS)
    if word in units:
        return Measure(units[word])
    short = qualifiers("elapsed", "en", language)
    for mark in sorted(qualifiers("elapsed")):
        # English joins its mark to the front only: "me" and "we" are no units.
        behind = word.removesuffix(mark) if mark != "e" or language == "fr" else word
        for rest in (word.removeprefix(mark), behind):
            if rest in units and (mark in short or len(rest) > 3 or not word.isascii()):
                return Measure(units[rest], elapsed=True)
    return None


def measure(words: list[str], language: str) -> Measure | None:
    """What a phrase such as `calendar days` measures, if it is nothing but a unit."""
    found = [(word, unit) for word in words if (unit := unit_word(word, language))]
    if not found:
        return None
    word, unit = found[0]
    rest = set(words) - {word} - qualifiers("working")
    if rest - qualifiers("elapsed"):
        return None
    return Measure(unit.unit, unit.elapsed or bool(rest))
