"""LaTeX tables that fit the text of an A4 article. One that is too wide is cut into several."""

from itertools import groupby
from typing import NamedTuple

_ESCAPES = {char: f"\\{char}" for char in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "±": r"$\pm$",
    "[": "{[}",  # after \\, LaTeX would read these two as its options
    "*": "{*}",
}
# All widths are in em of Computer Modern. The text widths hold for 10, 11 and 12 pt.
TEXT_WIDTHS = {"footnotesize": 38.0, "scriptsize": 42.0}
GAP, WIDEST_COLUMN = 0.6, 12.0
_WIDTHS = dict.fromkeys(" .,:;-iljft()r", 0.39) | dict.fromkeys("mwMW%&@", 1.03)


class Column(NamedTuple):
    cells: list[str]
    group: str
    align: str

    @property
    def wraps(self) -> bool:
        return max(map(_width, self.cells)) > WIDEST_COLUMN

    @property
    def width(self) -> float:
        return min(max(map(_width, self.cells)), WIDEST_COLUMN) + GAP


def longtables(caption: str, rows: list[list[str]], labels: int, groups: list[str] | None) -> str:
    """The first row is the header, and the first `labels` columns are repeated in each part."""
    columns = [
        Column(list(cells), groups[index] if groups else "", "l" if index < labels else "r")
        for index, cells in enumerate(zip(*rows, strict=True))
    ]
    size = "footnotesize" if _total(columns) <= TEXT_WIDTHS["footnotesize"] else "scriptsize"
    names = columns[:labels]
    first, *rest = _parts(columns[labels:], TEXT_WIDTHS[size] - _total(names))
    lines = [
        rf"\begingroup\{size}\setlength{{\tabcolsep}}{{{GAP / 2}em}}",
        *_longtable(names + first, rf"\caption{{{_escape(caption)}}}"),
    ]
    for part in rest:
        lines += [r"\addtocounter{table}{-1}", *_longtable(names + part, r"\caption*{Continued}")]
    return "\n".join([*lines, r"\endgroup", ""])


def _parts(columns: list[Column], room: float) -> list[list[Column]]:
    """The columns of one group stay together if they can."""
    parts: list[list[Column]] = [[]]
    for group in _grouped(columns):
        for piece in [group] if _total(group) <= room else [[column] for column in group]:
            if parts[-1] and _total(parts[-1] + piece) > room:
                parts.append([])
            parts[-1] += piece
    return parts


def _longtable(columns: list[Column], caption: str) -> list[str]:
    formats = "".join(f"p{{{WIDEST_COLUMN:g}em}}" if c.wraps else c.align for c in columns)
    texts = (
        [_escape(cell, _width(cell) > WIDEST_COLUMN) for cell in column.cells] for column in columns
    )
    header, *body = (" & ".join(row) + r" \\" for row in zip(*texts, strict=True))
    head = [r"\toprule", header, r"\midrule"]
    if any(column.group for column in columns):
        head.insert(1, " & ".join(map(_heading, _grouped(columns))) + r" \\")
    return [
        rf"\begin{{longtable}}{{{formats}}}",
        caption + r" \\",
        *(*head, r"\endfirsthead"),
        *(*head, r"\endhead"),
        *body,
        r"\bottomrule",
        r"\end{longtable}",
    ]


def _heading(group: list[Column]) -> str:
    text, room = group[0].group, sum(column.width for column in group) - GAP
    wraps = _width(text) > max(room, WIDEST_COLUMN)
    form = f"p{{{max(room, WIDEST_COLUMN):.1f}em}}" if wraps else "c"
    return rf"\multicolumn{{{len(group)}}}{{{form}}}{{{_escape(text, wraps)}}}"


def _grouped(columns: list[Column]) -> list[list[Column]]:
    return [list(group) for _, group in groupby(columns, lambda column: column.group)]


def _total(columns: list[Column]) -> float:
    return sum(
        max(sum(c.width for c in group), min(_width(group[0].group), WIDEST_COLUMN) + GAP)
        for group in _grouped(columns)
    )


def _width(text: str) -> float:
    return sum(
        _WIDTHS.get(char) or (0.5 if char.isdigit() else 0.56 if char.islower() else 0.78)
        for char in text
    )


def _escape(text: str, breakable: bool = False) -> str:
    """A name may be long and have no spaces, so where it must wrap it may break anywhere."""
    glue = r"\hspace{0pt plus 1pt}" if breakable else ""
    return glue.join(_ESCAPES.get(char, char) for char in text)
