"""Markers as a PDF at true size, in tiles where they are larger than the paper."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from core_pkg.arrays import Floats
from core_pkg.files import atomic
from core_pkg.marker_patterns import Pattern
from core_pkg.schema import require

PAPERS_MM = {
    "a4": (210.0, 297.0),
    "a3": (297.0, 420.0),
    "a2": (420.0, 594.0),
    "a1": (594.0, 841.0),
    "a0": (841.0, 1189.0),
    "letter": (215.9, 279.4),
    "tabloid": (279.4, 431.8),
}
MAX_PAGES = 500
_BORDER_MM = 12.0  # Printers cannot reach the edge, and the caption needs room.
_BLEED_MM = 1.5  # Ink beyond the cutting line, so that a cut leaves no white seam.
_MM_PER_INCH = 25.4


def write_pdf(path: Path, pattern: Pattern, ids: Sequence[int], size_m: float, paper: str) -> int:
    """Returns the number of pages. The paper `fit` is one page of whatever size a marker needs."""
    from matplotlib.backends.backend_pdf import PdfPages

    cells = {marker_id: pattern.cell_centres[pattern.white_cells(marker_id)] for marker_id in ids}
    scale_mm = 500 * size_m
    low_mm, high_mm = pattern.sheet * scale_mm
    page_mm, (columns, rows) = _tiling(high_mm - low_mm, paper)
    require(len(cells) * columns * rows <= MAX_PAGES, f"more than {MAX_PAGES} pages: choose larger paper")
    tile_mm = (high_mm - low_mm) / [columns, rows]
    with atomic(path) as scratch, PdfPages(scratch) as pdf:
        for marker_id, row, column in product(cells, range(rows), range(columns)):
            place = f", row {row + 1} of {rows}, column {column + 1} of {columns}" * (rows * columns > 1)
            caption = f"Marker {marker_id}, {1000 * size_m:g} mm wide{place}. Print at 100 %."
            figure, axes = _page(page_mm, low_mm + tile_mm * [column, rows - 1 - row], tile_mm, caption)
            _draw(axes, pattern, cells[marker_id], scale_mm)
            pdf.savefig(figure)
    return len(cells) * columns * rows


def _tiling(sheet_mm: Floats, paper: str) -> tuple[Floats, list[int]]:
    if paper == "fit":
        return np.maximum(sheet_mm + 2 * _BORDER_MM, 130), [1, 1]
    pages_mm = (np.array(PAPERS_MM[paper]), np.array(PAPERS_MM[paper][::-1]))
    options = [(page, [math.ceil(n) for n in sheet_mm / (page - 2 * _BORDER_MM)]) for page in pages_mm]
    return min(options, key=lambda option: math.prod(option[1]))


def _page(page_mm: Floats, corner_mm: Floats, tile_mm: Floats, caption: str) -> tuple[Any, Any]:
    """A page with cutting marks, a ruler and a caption, and axes in the marker's millimetres for its tile."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=tuple(page_mm / _MM_PER_INCH))
    (left, low), (right, top) = start_mm, _ = (page_mm - tile_mm) / 2, (page_mm + tile_mm) / 2
    page = figure.add_axes((0, 0, 1, 1), xlim=(0, page_mm[0]), ylim=(0, page_mm[1]))
    for (x, out_x), (y, out_y) in product(((left, -1), (right, 1)), ((low, -1), (top, 1))):
        page.plot(
            [x + 2 * out_x, x + 8 * out_x, np.nan, x, x],
            [y, y, np.nan, y + 2 * out_y, y + 8 * out_y],
            "k",
            lw=0.4,
        )
    middle = page_mm[0] / 2
    page.plot([middle - 50, middle + 50], [low - 6.5] * 2, "k|-", lw=0.6, ms=4)
    page.text(middle, low - 5.7, "100 mm", ha="center", fontsize=7)
    page.text(middle, top + 4, caption, ha="center", fontsize=7)
    (x0, y0), (x1, y1) = corner_mm - _BLEED_MM, corner_mm + tile_mm + _BLEED_MM
    box = (*((start_mm - _BLEED_MM) / page_mm), *((tile_mm + 2 * _BLEED_MM) / page_mm))
    axes = figure.add_axes(box, xlim=(x0, x1), ylim=(y0, y1))
    page.set_axis_off()
    axes.set_axis_off()
    return figure, axes


def _draw(axes: Any, pattern: Pattern, white_cells: Floats, scale_mm: float) -> None:
    axes.fill(*(pattern.outline * scale_mm).T, color="black", lw=0, snap=False)
    square = pattern.cell_width / 2 * np.array([(-1, -1), (-1, 1), (1, 1), (1, -1)])
    for centre in white_cells:
        axes.fill(*((centre + square) * scale_mm).T, color="white", lw=0.1, snap=False)
    # Faint ticks at the sheet's edges, in line with the origin, for laying it on the walkway's axis.
    for axis, edge in product((0, 1), pattern.sheet):
        axes.plot(
            *np.outer(np.eye(2)[axis], edge[axis] * scale_mm * np.array([1, 0.94])), color="0.7", lw=0.6
        )
