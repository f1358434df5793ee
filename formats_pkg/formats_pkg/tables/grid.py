"""A large table that is mostly numbers, with whatever stands above it."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice, zip_longest
from pathlib import Path

import numpy as np

from core_pkg.arrays import Floats, Ints
from core_pkg.errors import ConfigError, InputError
from formats_pkg.tables import sections
from formats_pkg.tables.cells import clock_s, is_value, number
from formats_pkg.tables.dialect import Dialect, find_decimal, find_dialect
from formats_pkg.tables.numbers import parse_numbers
from formats_pkg.tables.source import TextFile

MAX_COLUMNS = 16384
MAX_CELLS = 64_000_000
_MAX_HEADER_LINES = 200
_LINES_AT_ONCE = 2000
_FLAG = re.compile(r"(not|un)?\W?_?tracked|inferred|true|false|low|medium|high", re.IGNORECASE)
_COMMENT = re.compile(r"#(?![A-Z/0]+[!?]|N/A)|%|//")
_DIGITS = re.compile(r"[-\d.]+")
_PUNCTUATION = re.compile(r"\b[w-zW-Z]\"? ?[=:]|[,;\t|()\[\]{}<>\"'=]|(?<=[a-zA-Z]):")


@dataclass(frozen=True, eq=False)
class Grid:
    values: Floats  # [row, column]; NaN for an empty cell or a word.
    header: list[list[str]] = field(default_factory=list)
    words: dict[int, Ints] = field(default_factory=dict)  # By column, [row] into `vocabulary`.
    vocabulary: Sequence[str] = ("",)
    clocks: frozenset[int] = frozenset()  # Columns of clock times, now in seconds.
    widths: Ints | None = None  # [row] How many cells each row had.
    found: dict[str, str] = field(default_factory=dict)  # How the file was split.

    def row_words(self, row: int) -> list[str]:
        return [self.vocabulary[self.words[column][row]] for column in sorted(self.words)]


def read_grid(file: TextFile, separator: str | None, decimal: str | None, encoding: str | None) -> Grid:
    """Of a file in sections, only the markers' is read. Raises InputError."""
    path, capacity = file.path, file.count_lines()
    blocks: Iterator[list[str]] = (list(filter(str.strip, block)) for block in file.line_blocks(encoding))
    first = next(filter(None, blocks), [])
    if sections.has_sections(first[:_MAX_HEADER_LINES]):
        lines = _trajectories(path, chain(first, chain.from_iterable(blocks)), str)
        first = list(islice(lines, _LINES_AT_ONCE))
        blocks = iter(lambda: list(islice(lines, _LINES_AT_ONCE)), [])
    sample = first[:2] + first[2 :: max(1, len(first) // 12)]
    dialect = find_dialect(sample, separator, decimal)
    loose = separator is None and dialect.decimal == "." and _has_packed_cells(sample[2:], dialect)
    body = Dialect(" ") if loose else dialect
    start = _header_length((body.split(_loosened(line) if loose else line) for line in first), body.decimal)
    builder = _Builder(path, capacity, body.decimal)
    for block in chain([first[start:]], blocks):
        builder.add_lines(list(map(_loosened, block)) if loose else block, body)
    header = [dialect.split(line.lstrip("#%").lstrip(" ")) for line in first[:start]]
    names = {"\t": "tab", " ": "space"}
    found = {"separator": names.get(dialect.separator, dialect.separator), "decimal": dialect.decimal}
    return builder.finish(header, found)


def grid_of_rows(path: Path, rows: list[list[str]], decimal: str | None, found: dict[str, str]) -> Grid:
    if sections.has_sections(map(" ".join, rows[:_MAX_HEADER_LINES])):
        rows = list(_trajectories(path, rows, " ".join))
    start = _header_length(rows, decimal or ".")
    # Stored numbers always have points, so only the cells of text tell what a comma means.
    decimal = decimal or find_decimal([cell for row in rows[start:] for cell in row if "," in cell])
    builder = _Builder(path, len(rows), decimal or ".")
    width = max(map(len, rows))
    builder.reserve(len(rows) - start, width)
    builder.add_rows([row + [""] * (width - len(row)) for row in rows[start:]])
    return builder.finish([row + [""] * (width - len(row)) for row in rows[:start]], found)


def _trajectories(
    path: Path, rows: Iterable[sections.Row], text_of: Callable[[sections.Row], str]
) -> Iterator[sections.Row]:
    try:
        yield from sections.trajectories(rows, text_of)
    except ConfigError as error:
        raise InputError(path, str(error)) from error


def _loosened(line: str) -> str:
    return _PUNCTUATION.sub(" ", line)


def _has_packed_cells(lines: list[str], dialect: Dialect) -> bool:
    """Whether cells hold more than a bare number, as in `(0.1, 0.2, 0.3)` or `x=0.1`."""
    text = "".join(lines)
    if not any(mark in text for mark in " ,;\t|([{<=:" if mark != dialect.separator):
        return False
    cells = sum(
        number(cell) is not None and bool(cell.strip()) for line in lines for cell in dialect.split(line)
    )
    return sum(
        number(cell) is not None for line in lines for cell in _loosened(line).split()
    ) > 1.3 * cells + len(lines)


def _header_length(rows: Iterable[list[str]], decimal: str) -> int:
    """The header ends with the last row of words before the rows of numbers settle down."""
    length, run, width = 0, 0, 0
    for index, row in zip(range(_MAX_HEADER_LINES), rows, strict=False):
        values, words = _values_and_words(row[:24], decimal)
        if words > 2 * values or _counts_columns(row) or (row and _COMMENT.match(row[0])):
            length, run = index + 1, 0
        elif values >= 3:
            run, width = run * (len(row) == width) + 1, len(row)
            if run == 3:
                break
    return length


def _values_and_words(cells: list[str], decimal: str) -> tuple[int, int]:
    if all(cells) and _DIGITS.fullmatch("".join(cells)):
        return len(cells), 0
    others = [cell.strip() for cell in cells if not is_value(cell, decimal)]
    return len(cells) - len(others), sum(
        number(cell) is None and not _FLAG.fullmatch(cell) for cell in others
    )


def _counts_columns(row: list[str]) -> bool:
    """The header that pandas writes for columns without names."""
    cells = [cell.strip() for cell in row if cell] if len(row) > 20 and row[-1].strip().isdigit() else []
    return bool(cells) and cells == list(map(str, range(len(cells))))


class _Builder:
    def __init__(self, path: Path, capacity: int, decimal: str) -> None:
        self.path, self.capacity, self.decimal, self.count = path, capacity, decimal, 0
        self.values = np.empty((capacity, 0))
        self.widths = np.empty(capacity, np.int32)
        self.words: dict[int, Ints] = {}
        self.codes, self.clocks = {"": 0}, set[int]()

    def add_lines(self, lines: list[str], dialect: Dialect) -> None:
        if not lines:
            return
        if (block := parse_numbers(lines, dialect)) is None:
            self.add_rows([dialect.split(line) for line in lines])
        else:
            rows = self.reserve(*block.shape)
            self.values[rows, : block.shape[1]], self.widths[rows] = block, block.shape[1]
            self.count = rows.stop

    def add_rows(self, cells: list[list[str]]) -> None:
        cells = [row for row in cells if any(row)]
        rows = self.reserve(len(cells), max(map(len, cells), default=0))
        self.widths[rows] = list(map(len, cells))
        for column, texts in enumerate(zip_longest(*cells, fillvalue="")):
            try:
                plain = (
                    [text.replace(".", "?").replace(",", ".") for text in texts]
                    if self.decimal == ","
                    else texts
                )
                self.values[rows, column] = [float(text.replace("_", "?") or "nan") for text in plain]
            except ValueError:
                self._add_mixed(rows, column, texts)
        self.count = rows.stop

    def reserve(self, count: int, width: int) -> slice:
        rows, width = slice(self.count, self.count + count), max(width, self.values.shape[1])
        if width > MAX_COLUMNS or rows.stop * width > MAX_CELLS:
            raise InputError(self.path, f"past the limits of {MAX_COLUMNS} columns and {MAX_CELLS} cells")
        if rows.stop > self.capacity:
            raise InputError(self.path, "the file grew while it was read, or is not in this encoding")
        if width > self.values.shape[1]:
            old, self.values = (
                self.values[: self.count],
                np.empty((min(self.capacity, MAX_CELLS // width), width)),
            )
            self.values[: self.count] = np.nan
            self.values[: self.count, : old.shape[1]] = old
        self.values[rows] = np.nan
        return rows

    def _add_mixed(self, rows: slice, column: int, texts: Sequence[str]) -> None:
        values, codes = {}, {}
        for text in dict.fromkeys(texts):
            if (value := number(text, self.decimal)) is None and (value := clock_s(text)) is not None:
                self.clocks.add(column)
            values[text] = np.nan if value is None else value
            if value is None or text.strip().lower() == "none":
                codes[text] = self.codes.setdefault(text.strip(), len(self.codes))
        self.values[rows, column] = [values[text] for text in texts]
        if codes:
            if column not in self.words:
                self.words[column] = np.zeros(len(self.values), np.int32)
            self.words[column][rows] = [codes.get(text, 0) for text in texts]

    def finish(self, header: list[list[str]], found: dict[str, str]) -> Grid:
        words = {column: codes[: self.count] for column, codes in self.words.items()}
        values, widths = self.values[: self.count], self.widths[: self.count]
        values[np.isinf(values)] = np.nan
        return Grid(values, header, words, list(self.codes), frozenset(self.clocks), widths, found)
