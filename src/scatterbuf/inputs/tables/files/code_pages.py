"""Telling which code page a text is in. A task table has too few words for statistics alone."""

# ruff: noqa: RUF001

import re

from scatterbuf.inputs.tables.languages import entries

_SAMPLE_BYTES = 2**16
_ALL = [
    *("cp1250", "cp1251", "cp1252", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp874"),
    *("cp850", "cp866", "mac_roman", "cp932", "cp949", "cp950", "gb18030"),
]
# What one language needs beyond ASCII. The more usual code page comes first.
_ALPHABETS = {
    "cp1252": "äöüß àâçéèêëîïôûùüÿœ áéíóúüñ áàâãçéêíóôõú àèéìòù åäöé æøåé àçèéíïòóúü",
    "cp1250": "ąćęłńóśźż áčďéěíňóřšťúůýž áäčďéíĺľňóôŕšťúýž áéíóöőúüű ăâîşţ čćđšž",
    "cp1254": "çğıöşüâîİ",
    "cp1257": "ąčęėįšųūž āčēģīķļņšūž",
}
# Other code pages, read as cp1252, give runs of accented letters or symbols inside words.
_NOT_WESTERN = re.compile("[\ufffdƒ]|[^\x00-\x7f\xa0]{4}|[A-Za-z][‚„†‡ˆ£¥³¹¿][a-z]")
_MISSPELT = re.compile(r"œ(?![uid])|[^\W\d_][£¥³¹¿¾¼¯][^\W\d_]|(?<!\S)[³¹¯¾][a-z]{2}|[a-z]{3}[¹¿¾]")
_CYRILLIC_WORD = re.compile("[А-ЯЁІЇЄ]?[а-яёіїє]*|[А-ЯЁІЇЄ]+")
_COMMON_CHINESE = re.compile(rb"(?:[\x00-\x7f]|[\xa1-\xa3\xb0-\xd7][\xa1-\xfe])+")
_LETTERS = re.compile(r"[^\W\d_]+")


def likely_code_page(data: bytes) -> str:
    lines = [line for line in data.splitlines() if not line.isascii()]
    sample = b"\n".join(lines[:200])[:_SAMPLE_BYTES]
    if page := _by_headers(lines[:3]) or _by_alphabet(sample):
        return page
    if not _NOT_WESTERN.search(sample.decode("cp1252", errors="replace")):
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=_ALL).best()
    if (best is None or not best.coherence) and _is_cyrillic(sample):
        return "cp1251"
    korean = best and best.encoding == "cp949" and not re.search("[\u4e00-\u9fff]", str(best))
    if _COMMON_CHINESE.fullmatch(sample) and not (korean or _is_cyrillic(sample)):
        return "gb18030"
    return best.encoding if best else "cp1252"


def _by_headers(lines: list[bytes]) -> str | None:
    """The code page in which the first lines hold the headers of a language that uses it."""
    for page, language in (("cp1251", "ru"), ("cp866", "ru"), ("gb18030", "zh"), ("cp950", "zh")):
        known = {header for _, header in entries("headers", language) if not header.isascii()}
        if known & set(_LETTERS.findall(b" ".join(lines).decode(page, errors="replace").lower())):
            return page
    return None


def _by_alphabet(sample: bytes) -> str | None:
    """The first code page in which all accented letters belong to one language."""
    for page, alphabets in _ALPHABETS.items():
        text = sample.decode(page, errors="replace")
        if re.search("\ufffd|[^\x00-\x7f\xa0]{4}", text):
            continue
        letters = {c if c == "İ" else c.lower() for c in set(text) if c.isalpha() and c > "º"}
        fits = any(letters <= set(alphabet) for alphabet in alphabets.split())
        if page == "cp1252":
            if fits and not (_MISSPELT.search(text.lower()) or _NOT_WESTERN.search(text)):
                return page
        elif fits and letters:
            return page
    return None


def _is_cyrillic(sample: bytes) -> bool:
    words = re.findall(r"[^\x00-\x7f\xa0№«»–—“”…°]+", sample.decode("cp1251", errors="replace"))
    return all(map(_CYRILLIC_WORD.fullmatch, words))
