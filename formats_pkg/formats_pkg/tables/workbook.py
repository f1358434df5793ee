"""The cells of an xls or xlsx workbook, as text."""

from __future__ import annotations

import datetime
import io
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from pathlib import Path

from core_pkg import files
from core_pkg.errors import InputError
from core_pkg.schema import suggest
from formats_pkg.tables.cells import folded
from formats_pkg.tables.decimals import doubtful_mark
from formats_pkg.tables.header import Row

MAX_BYTES = 128 * 2**20  # Packed or unpacked.
MAX_CELLS = 5_000_000
_XLS, _XLSX = b"\xd0\xcf\x11\xe0", b"PK\x03\x04"
Sheets = dict[str, list[list[str]]]


def is_workbook(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return is_start_of_workbook(file.read(4))


def is_start_of_workbook(start: bytes) -> bool:
    return start.startswith((_XLS, _XLSX))


def read_sheets(path: Path, sheet: str | None = None) -> Sheets:
    """The sheets that hold anything, or the one asked for."""
    return {name: [row.cells for row in rows] for name, rows in read_numbered_sheets(path, sheet).items()}


def read_numbered_sheets(path: Path, sheet: str | None = None) -> dict[str, list[Row]]:
    data = files.read_bytes(path, MAX_BYTES)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            sheets = _as_text(_xls(data) if data.startswith(_XLS) else _xlsx(data))
    except Exception as error:  # The libraries pass on whatever their parsers raise.
        raise InputError(
            path, f"not a readable workbook: {str(error)[:200] or type(error).__name__}"
        ) from error
    chosen = {name: rows for name, rows in sheets.items() if sheet is None or folded(name) == folded(sheet)}
    if not chosen:
        raise InputError(
            path, f"no sheet `{sheet}`; {suggest(sheet, sheets)}" if sheet else "the workbook is empty"
        )
    return chosen


def _as_text(sheets: Iterable[tuple[str, Iterable[Iterable[object]]]]) -> dict[str, list[Row]]:
    found: dict[str, list[Row]] = {}
    count = 0
    for name, rows in sheets:
        for number, row in enumerate(rows, 1):
            cells = [_text(value) for value in row]
            if (count := count + len(cells) + 1) > MAX_CELLS:
                raise ValueError(f"more cells than the limit of {MAX_CELLS}")
            if any(cells):
                found.setdefault(name, []).append(Row(number, cells))
    return found


def _text(value: object) -> str:
    if isinstance(value, datetime.timedelta):
        return str(value.total_seconds())
    text = "" if value is None else str(value)
    if isinstance(value, float) and text[-4:-3] == "." and doubtful_mark(text):
        return text + "0"  # A stored number leaves no doubt, so 1.075 must not look like thousands.
    return text


def _xls(data: bytes) -> Iterator[tuple[str, Iterable[Iterable[object]]]]:
    import xlrd

    for sheet in xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), ragged_rows=True).sheets():
        rows = sheet.get_rows()
        yield sheet.name, ([None if c.ctype == xlrd.XL_CELL_ERROR else c.value for c in row] for row in rows)


def _xlsx(data: bytes) -> Iterator[tuple[str, Iterable[Iterable[object]]]]:
    import openpyxl

    members = zipfile.ZipFile(io.BytesIO(data)).infolist()
    if sum(member.file_size for member in members) > MAX_BYTES:
        raise ValueError(f"larger, once unpacked, than the limit of {MAX_BYTES >> 20} MiB")
    if not any(member.filename.startswith("xl/") for member in members):
        raise ValueError("it is another kind of zip archive. Unpack it, or save it as xlsx or CSV")
    for sheet in openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets:
        sheet.reset_dimensions()  # Some programs state them wrongly.
        yield sheet.title, sheet.iter_rows(values_only=True)
