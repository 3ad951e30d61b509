"""Amounts of a resource: `2`, `50%`, `8h/d`, or `12 m3` of a material."""

import re
from fractions import Fraction

from scatterbuf.inputs.tables.context import Context
from scatterbuf.inputs.tables.languages import qualifiers, unit_word, words_of

CURRENCY = re.compile("R?\\$|[\u20ac\u00a3\u00a5\uffe5\u20bd\u20b9]|USD|EUR|GBP|CHF")
_RATE = re.compile(r"([\d.,]+) ?([^\W\d_]*)\.? ?/ ?([^\W\d_]+)\.?")
_RATE_IN_HEADER = re.compile(r"[(\[]([^\W\d_]* ?/ ?[^\W\d_]+)[)\]]")
_LABELLED = re.compile(r"([\d.,' ]*\d) ?([^\W\d_].*)")


def read_amount(text: str, context: Context, title: str = "") -> Fraction | None:
    """How many of a resource work at a time; None for a material or a cost.

    `title` is the header, which may hold the unit.
    """
    numerals, language = context.numerals, context.header.language
    if CURRENCY.search(text):
        return None
    if text[-1:].isdigit() and not _LABELLED.fullmatch(text):
        if unit := _RATE_IN_HEADER.search(title):
            text += unit[1]
        elif "%" in title:
            text += "%"
    if rate := _RATE.fullmatch(text):
        work, period = (unit_word(word.lower() or "h", language) for word in rate.groups()[1:])
        if not (work and period):
            return None
        hours = context.clock.hours
        return numerals.parse(rate[1]) * hours(work.unit) / hours(period.unit)
    if (labelled := _LABELLED.fullmatch(text)) and not re.fullmatch(r"[eE][+-]?\d+", labelled[2]):
        label = "".join(words_of(labelled[2]))
        if label in qualifiers("heads"):
            return numerals.parse(labelled[1])
        if not unit_word(label, "en") or label == "m":
            return None
    return numerals.parse_share(text)
