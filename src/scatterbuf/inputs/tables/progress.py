"""What has happened to a task so far."""

from dataclasses import dataclass
from fractions import Fraction

from scatterbuf.inputs.tables.cells.times import Clock
from scatterbuf.inputs.tables.durations import DurationReader
from scatterbuf.inputs.tables.moments import MomentReader
from scatterbuf.inputs.tables.records import Record
from scatterbuf.inputs.tasks.table import Progress


@dataclass(frozen=True)
class ProgressReader:
    durations: DurationReader
    moments: MomentReader
    clock: Clock

    def read(self, record: Record, duration: Fraction) -> Progress | None:
        start = self.moments.read(record, "actual_start")
        finish = self.moments.read(record, "actual_finish", finish=True)
        spent = self.durations.single(record, "actual_duration", self.clock)
        remaining = self.durations.single(record, "remaining", self.clock)
        done = None
        if record.has("complete"):
            with record.at("complete"):
                done = self.durations.numerals.parse(record.text("complete").rstrip("% ")) / 100
        if start is None and finish is None and not (spent or done):
            return None
        if finish is not None or done == 1:
            remaining = Fraction(0)
        elif remaining is None and done is not None:
            remaining = duration * (1 - done)
        elif remaining is None:
            remaining = duration if spent is None else Fraction(0)
        return Progress(start, finish, spent, remaining)
