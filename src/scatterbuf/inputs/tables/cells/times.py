"""Lengths of time: their units, their spelling and their conversion."""

import re
import unicodedata
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from scatterbuf.inputs.tables.cells.numerals import Numerals
from scatterbuf.inputs.tables.files.sheet import NumberCell
from scatterbuf.inputs.tasks.messages import Notes, quoted
from scatterbuf.support.errors import InputError

_SPELLINGS = {
    "minutes": "m min mins minute minutes",
    "hours": "h hr hrs hour hours",
    "days": "d dy dys day days wd workday workdays",
    "weeks": "w wk wks week weeks",
    "months": "mo mos mon mons mth mths month months",
}
UNITS = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}
_WEEKS_PER_MONTH = 4
_CALENDAR_MINUTES = {"minutes": 1, "hours": 60, "days": 1440, "weeks": 10080, "months": 43200}
_TERM = re.compile(
    r"(?P<number>\+?[\d.,](?:[\d.,/' ]*\d)?(?:e[+-]?\d+)?) ?"
    r"(?:(?:working|work|business) )?(?P<unit>[a-z]*)\.? ?"
)
_VULGAR_FRACTION = re.compile(" ?([\u00bc-\u00be\u2150-\u215e])")


class Term(NamedTuple):
    """An amount of one unit. `1d 4h` has two terms, and a bare number has no unit."""

    amount: Fraction
    unit: str | None = None
    elapsed: bool = False


def parse_time(text: str, numerals: Numerals) -> list[Term]:
    rest = _VULGAR_FRACTION.sub(lambda match: " " + unicodedata.normalize("NFKC", match[1]), text)
    rest = rest.casefold().replace("\u2044", "/").replace("(s)", "").strip("?~ ")
    if rest == "milestone":
        return [Term(Fraction(0))]
    matches = list(_TERM.finditer(rest[:100]))
    words = [match["unit"] for match in matches]
    known = words == [""] or all(word.removeprefix("e") in UNITS for word in words)
    if not (matches and known and "".join(match[0] for match in matches) == rest):
        cause = "is negative" if re.match(r"[-\u2212] ?\d", rest) else "is not a length of time"
        raise InputError(f"{quoted(text)} {cause}; write it like 3, 0.5, 4h, 3 days or 2w")
    if "m" in words:
        numerals.notes.add("The unit 'm' was read as minutes; write 'mo' for months.")
    return [
        Term(
            numerals.parse(match["number"], exact_marks=isinstance(text, NumberCell)),
            UNITS.get(word.removeprefix("e")),
            elapsed=word.startswith("e"),
        )
        for match, word in zip(matches, words, strict=True)
    ]


@dataclass(frozen=True)
class Clock:
    """Converts to the table's unit."""

    unit: str
    hours_per_day: Fraction
    days_per_week: Fraction
    notes: Notes

    def total(self, terms: list[Term]) -> Fraction:
        return sum((term.amount * self._factor(term) for term in terms if term.amount), Fraction(0))

    def _factor(self, term: Term) -> Fraction:
        if term.unit is None or (term.unit == self.unit and not term.elapsed):
            return Fraction(1)
        self.notes.add(
            f"Times were converted to {self.unit} at {float(self.hours_per_day):g} hours a day, "
            f"{float(self.days_per_week):g} days a week and {_WEEKS_PER_MONTH} weeks a month; "
            "see --hours-per-day and --days-per-week."
        )
        if not term.elapsed:
            return self._hours(term.unit) / self._hours(self.unit)
        self.notes.add("Elapsed times became the working time that they hold on average.")
        weeks = Fraction(_CALENDAR_MINUTES[term.unit], _CALENDAR_MINUTES["weeks"])
        return weeks * self._hours("weeks") / self._hours(self.unit)

    def _hours(self, unit: str) -> Fraction:
        return working_hours(unit, self.hours_per_day, self.days_per_week)


def working_hours(unit: str, hours_per_day: Fraction, days_per_week: Fraction) -> Fraction:
    week = hours_per_day * days_per_week
    return {
        "minutes": Fraction(1, 60),
        "hours": Fraction(1),
        "days": hours_per_day,
        "weeks": week,
        "months": _WEEKS_PER_MONTH * week,
    }[unit]
