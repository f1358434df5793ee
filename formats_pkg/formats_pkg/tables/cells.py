"""What one cell holds: a number, a clock time, nothing, or a word."""

from __future__ import annotations

import math
import re
import unicodedata

_MISSING = re.compile(
    r"|-+|[.?–—]|n/?a|n\.a\.|<na>|nat|null|none|nil|missing|undefined|#[a-z/0]+[!?]?|-?(∞|nan\(ind\)|1[.,]#\w+)"
)
_GROUPED = {
    ".": re.compile(r"[-+]?[1-9]\d{0,2}([,' ]\d{3})+(\.\d*)?"),
    ",": re.compile(r"[-+]?[1-9]\d{0,2}([.' ]\d{3})+(,\d*)?"),
}
_ACCOUNTING = re.compile(r"\((\d+[.,]\d+)\)|(\d+[.,]\d+)-")
_PLAIN = str.maketrans({"−": "-", "’": "'", "\u200b": ""})
_INVISIBLE = re.compile("[\xad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]")
_CLOCK = re.compile(
    r"(?:(?P<days>\d{1,5})(?: days? |\.(?=\d\d:\d\d:))|[\w ,./-]{6,30}?[ t_:-])??"
    r"(?:(?P<h>\d{1,2}):)?(?P<m>\d{1,2}):(?P<s>\d{1,2})(?:[.,](?P<part>\d+)|:(?P<ms>\d{1,7}))?"
    r" ?(?P<half>[ap]m)? ?(?:z|utc|gmt|[+-]\d\d:?\d\d)?"
)
_DASHED_CLOCK = re.compile(r"(.*?)(?<!\d)(\d\d)[-_.](\d\d)[-_.](\d\d)[-_.,](\d{3,9})")


def tidy(text: str) -> str:
    """With single plain blanks, composed accents, and nothing invisible."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text))
    return " ".join(text.split())


def folded(text: str) -> str:
    """The same for all that differ only in letter case, blanks or Unicode form."""
    return tidy(unicodedata.normalize("NFKD", text).casefold())


def plain(cell: str) -> str:
    """A number's digits and signs as ASCII."""
    return cell.strip() if cell.isascii() else unicodedata.normalize("NFKC", cell).translate(_PLAIN).strip()


def number(cell: str, decimal: str = ".") -> float | None:
    """NaN for a cell that says `missing`, and None for text."""
    cell = plain(cell)
    if cell.endswith((")", "-")) and (negative := _ACCOUNTING.fullmatch(cell)):
        cell = "-" + (negative[1] or negative[2])
    if len(cell) > 4 and _GROUPED[decimal].fullmatch(cell):
        cell = re.sub(r"[' ,]" if decimal == "." else r"[' .]", "", cell)
    try:
        return None if "_" in cell else float(cell.replace(",", "."))
    except ValueError:
        return math.nan if _MISSING.fullmatch(cell.lower()) else None


def clock_s(cell: str) -> float | None:
    """Seconds since midnight, or of a duration. The date is left out, so its order cannot be misread."""
    cell = cell.strip().lower()[:80]
    if ":" not in cell and (dashed := _DASHED_CLOCK.fullmatch(cell)):
        cell = dashed.expand(r"\2:\3:\4.\5")
    if ":" not in cell or not (found := _CLOCK.fullmatch(cell)):
        return None
    hours, tail = int(found["h"] or 0), found["ms"] or "0"
    if found["half"]:
        hours = hours % 12 + 12 * (found["half"] == "pm")
    part = float(f"0.{found['part']}") if found["part"] else int(tail) / 10 ** max(3, len(tail))
    return int(found["days"] or 0) * 86400 + hours * 3600 + int(found["m"]) * 60 + int(found["s"]) + part


def is_value(cell: str, decimal: str = ".") -> bool:
    value = number(cell, decimal)
    return clock_s(cell) is not None if value is None else not math.isnan(value)
