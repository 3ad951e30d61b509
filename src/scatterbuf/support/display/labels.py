"""What tables and plots call things, and how they write numbers."""

import math

METRIC_NAMES = {
    "sp": "SP (share on time)",
    "sc": "SC (weighted delay)",
    "tpcp": "TPCP (share by due date)",
    "apl": "APL (mean finish)",
}
_ACRONYMS = ("rfdff", "stc", "uas", "vade", "ccbm", "mprra", "adff", "mabo")
_NAMES = {name: name.upper() for name in _ACRONYMS} | {"stc_descent": "STC+D", "minea": "MinEA"}
MISSING = "-"


def method_name(method: str) -> str:
    return _NAMES.get(method, method)


def number(value: float | None, decimals: int) -> str:
    return MISSING if value is None or not math.isfinite(value) else f"{value:.{decimals}f}"


def figure(metric: str, value: float | None) -> str:
    return number(value, 4 if metric in ("sp", "tpcp") else 2)


def percent(value: float, sign: str = "") -> str:
    return f"{100 * value:{sign}z.1f} %" if math.isfinite(value) else MISSING


def error(metric: str, value: float) -> str:
    return number(value, 3) if metric in ("sp", "tpcp") else percent(value)
