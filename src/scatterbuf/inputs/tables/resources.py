"""What each task needs of each resource, and how much of it there is."""

import re
from collections.abc import Mapping
from fractions import Fraction

from scatterbuf.inputs.tables.cells.numerals import Numerals
from scatterbuf.inputs.tables.files.sheet import clean, is_blank
from scatterbuf.inputs.tables.records import Record
from scatterbuf.inputs.tasks.limits import MAX_RESOURCES, check_limit
from scatterbuf.inputs.tasks.messages import Notes, listing, located, quoted, suggestion
from scatterbuf.support.errors import InputError

_ENTRY = re.compile(r"(?:\[[^\[\]]*\]|\([^()]*\)|[^,;\n])+")
_DEMAND = re.compile(r"([^\[\]]+?)(?:\[([^\[\]]+)\]|\(([\d.,% ]+)\))?")


class Resources:
    """Collects the resources in order of first use, under the spelling of that use."""

    def __init__(self, numerals: Numerals, notes: Notes) -> None:
        self._numerals, self._notes = numerals, notes
        self._names: dict[str, str] = {}
        self._peaks: dict[str, tuple[Fraction, int]] = {}
        """The largest demand for each resource, and its row."""

    def read_demands(self, record: Record) -> dict[str, Fraction]:
        demands: dict[str, Fraction] = {}
        entries = [entry.strip() for entry in _ENTRY.findall(record.text("resources"))]
        with record.at("resources"):
            check_limit(len(entries), MAX_RESOURCES, "resources")
            for name, amount in (self._demand(entry) for entry in entries if not is_blank(entry)):
                if name in demands:
                    self._notes.add("Repeats of a resource were added up (row {}).", record.row)
                if amount:
                    demands[name] = demands.get(name, 0) + amount
        for name, amount in demands.items():
            if name not in self._peaks or amount > self._peaks[name][0]:
                self._peaks[name] = amount, record.row
        return demands

    def capacities(
        self, listed: Mapping[str, Fraction], given: Mapping[str, float | str]
    ) -> dict[str, Fraction]:
        """Capacities for the demands read so far. Those `given` win over those `listed`."""
        known = {}
        for name, amount in listed.items():
            if (used := self._names.get(name.casefold())) in self._peaks:
                known[used] = max(amount, self._peaks[used][0])
                if known[used] > amount:
                    self._notes.add("These capacities were raised to the largest demand: {}.", used)
            else:
                self._notes.add("No task uses these listed resources: {}.", name)
        known |= dict(self._given(name, value) for name, value in given.items())
        for name, capacity in known.items():
            self._check(name, capacity)
        least = {name: max(Fraction(1), peak) for name, (peak, _) in self._peaks.items()}
        if assumed := [f"{name}={float(least[name]):g}" for name in least if name not in known]:
            self._notes.add(
                f"These capacities were assumed: {', '.join(assumed)}; --capacity NAME=N sets one."
            )
        return least | known

    def _demand(self, entry: str) -> tuple[str, Fraction]:
        if not (match := _DEMAND.fullmatch(entry)):
            raise InputError(f"{quoted(entry)} is not a demand; write Dev, Dev[2] or Dev[50%]")
        spelling = match[1].strip()
        name = self._names.setdefault(spelling.casefold(), spelling)
        check_limit(len(self._names), MAX_RESOURCES, "resources")
        if name != spelling:
            self._notes.add("Spellings that differ only in case are one resource: {}.", name)
        amount = (match[2] or match[3] or "1").strip()
        return name, self._numerals.parse_share(amount)

    def _given(self, spelling: str, value: float | str) -> tuple[str, Fraction]:
        with located(f"--capacity {spelling}"):
            name = self._names.get(clean(spelling).casefold(), "")
            if name not in self._peaks:
                raise InputError(
                    f"no task uses this resource{suggestion(spelling, self._peaks)}; "
                    f"the table has {listing(self._peaks) or 'none'}"
                )
            # An option is written the same way whatever the file's decimal mark is.
            return name, Numerals(False, self._notes).parse_share(clean(str(value)))

    def _check(self, name: str, capacity: Fraction) -> None:
        peak, row = self._peaks[name]
        if peak > capacity:
            raise InputError(
                f"row {row}: the demand of {float(peak):g} for {quoted(name)} is above its "
                f"capacity of {float(capacity):g}; lower it, or raise that with --capacity"
            )
