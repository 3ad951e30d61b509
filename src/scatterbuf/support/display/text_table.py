"""A table of text cells, and its forms: Markdown, LaTeX and CSV. Pages render it themselves."""

import csv
import io
import re
from dataclasses import dataclass, replace
from itertools import groupby
from pathlib import Path

from scatterbuf.support.atomic import Location, write_text
from scatterbuf.support.display.latex import longtables


@dataclass(frozen=True)
class Table:
    title: str
    header: list[str]
    rows: list[list[str]]
    labels: int = 1
    """How many columns name the row; the rest are figures."""
    groups: list[str] | None = None
    """Per column, a heading above the header, which neighbours share."""

    def noted(self, note: str) -> "Table":
        return replace(self, title=f"{self.title} {note}".strip())

    def spans(self) -> list[tuple[str, int]]:
        return [(group, len(list(run))) for group, run in groupby(self.groups or [])]

    def flat_header(self) -> list[str]:
        groups = self.groups or [""] * len(self.header)
        return [f"{group} {name}".strip() for group, name in zip(groups, self.header, strict=True)]

    def markdown(self) -> str:
        rule = ["---"] * self.labels + ["---:"] * (len(self.header) - self.labels)
        head, *body = (
            [_markdown(cell) for cell in row] for row in [self.flat_header(), *self.rows]
        )
        lines = (f"| {' | '.join(row)} |\n" for row in [head, rule, *body])
        return f"{_markdown(self.title)}\n\n{''.join(lines)}"

    def latex(self) -> str:
        """Needs the packages booktabs and longtable. LaTeX numbers the table itself."""
        caption = re.sub(r"^Table \d+\. ", "", self.title)
        return longtables(caption, [self.header, *self.rows], self.labels, self.groups)

    def csv(self) -> str:
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows([self.flat_header(), *self.rows])
        return text.getvalue()

    def save(self, path: Location) -> None:
        form = {".md": self.markdown, ".tex": self.latex, ".csv": self.csv}[Path(path).suffix]
        write_text(path, form())


def _markdown(text: str) -> str:
    return re.sub(r"[\\`*|<>\[\]$]|\b_|_\b", r"\\\g<0>", text)
