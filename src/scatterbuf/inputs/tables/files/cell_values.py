"""From the value of a workbook's cell to its text."""

import re
from datetime import date, datetime, time, timedelta
from functools import lru_cache

from scatterbuf.inputs.tables.files.sheet import NumberCell, clean, date_cell, lost_to_date

_TOKEN = re.compile(r'"[^"]*"|\\.|[_*].|\[[^\]]*\]|General|.', re.IGNORECASE)
_DIGITS = re.compile(r"(?P<whole>[#,]*0+)(?:\.(?P<decimals>0+))?#*")
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=)(-?\d+(?:\.\d+)?)\]")


def cell_text(value: object, number_format: str = "General") -> str:
    if isinstance(value, datetime):
        return date_cell(value)
    if isinstance(value, date):
        return date_cell(datetime.combine(value, time.min))
    if isinstance(value, timedelta):
        return _number(value / timedelta(hours=1), 'General" h"')
    if isinstance(value, time):
        return lost_to_date(value)
    if isinstance(value, int | float) and not isinstance(value, bool):
        return _number(value, number_format)
    return clean(str(value))


def _number(value: float, number_format: str) -> NumberCell:
    """Apply the parts of a format that carry meaning, as in `0.00`, `"T"000` and `0 "h"`."""
    sections = _sections(number_format)
    _, prefix, pattern, suffix = next((s for s in sections if _holds(s[0], value)), sections[0])
    if "%" in pattern:
        value, suffix = 100 * value, "%"
    digits = rounded = f"{value:.15g}"
    if parts := _DIGITS.fullmatch(pattern):
        decimals = len(parts["decimals"] or "")
        if round(value, decimals) == value:
            width = parts["whole"].count("0") + (decimals + 1 if decimals else 0)
            grouping = "," if "," in parts["whole"] else ""
            rounded = f"{value:0{width}{grouping}.{decimals}f}"
    cell = NumberCell(clean(digits + suffix))
    cell.shown = clean(prefix + rounded + suffix)
    return cell


@lru_cache(maxsize=256)
def _sections(number_format: str) -> list[tuple[str, str, str, str]]:
    """The condition, the text before, the digits' pattern and the text after, of each section."""
    sections = [["", "", "", ""]]
    for token in _TOKEN.findall(number_format):
        section = sections[-1]
        if token == ";":
            sections.append(["", "", "", ""])
        elif _CONDITION.fullmatch(token):
            section[0] = token
        elif token in "0#?.,%/" or token.lower() == "general":
            section[2:] = section[2] + token, ""
        elif token[0] in '"\\ ' or (not token.isascii() and len(token) == 1):
            section[3 if section[2] else 1] += token.strip('"').removeprefix("\\")
    # A section without digits shows a word in the number's place.
    return [(c, a, p, b) if p else (c, "", "", "") for c, a, p, b in sections]


def _holds(condition: str, value: float) -> bool:
    if not (parts := _CONDITION.fullmatch(condition)):
        return True
    limit = float(parts[2])
    return ("<" if value < limit else ">" if value > limit else "=") in parts[1]
