"""A file as rows of text cells, whatever format it came in."""

import re
import unicodedata
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

_INVISIBLE = re.compile("[\x00-\x08\x0e-\x1f\u00ad\u200b\u200e\u200f\u2060\ufeff]")
_FULL_WIDTH_NUMBER = re.compile("[\uff0c-\uff19]+")
_BLANK = re.compile(r"[-\u2010-\u2015\u2212/]*|none|nil|null|n/?a|n\.a\.|\(none\)", re.IGNORECASE)


class NumberCell(str):
    """A workbook's number in full, which its number format may show differently."""

    shown: str


class UnreadableCell(str):
    """A cell whose value is lost. Its text says why, for when the value is needed."""


class DateCell(UnreadableCell):
    """A workbook's date, which is a lost value wherever no date belongs."""

    moment: datetime


class Row(NamedTuple):
    number: int
    """As a spreadsheet shows it."""
    cells: list[str]

    def cell(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""


@dataclass(frozen=True)
class Sheet:
    """The filled rows of a worksheet, which has a name, or of a text file with its delimiter."""

    rows: list[Row]
    name: str = ""
    delimiter: str = ""


def clean(text: str) -> str:
    """Drop invisible characters and even out white space, keeping line breaks."""
    text = _INVISIBLE.sub("", text)
    text = unicodedata.normalize("NFKC" if _FULL_WIDTH_NUMBER.fullmatch(text) else "NFC", text)
    return "\n".join(one_line(line) for line in text.strip().splitlines())


def one_line(text: str) -> str:
    return " ".join(text.split())


def plain(text: str) -> str:
    """Without case and accents, for looking a word up."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def shown(cell: str) -> str:
    """The text that the planner sees, which is what counts in an ID."""
    return cell.shown if isinstance(cell, NumberCell) else cell


def is_blank(text: str) -> bool:
    """Whether the text is empty or one of the ways to write 'nothing here'."""
    return _BLANK.fullmatch(text) is not None
