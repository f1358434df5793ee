"""What the printed markers look like. Lengths are in half-widths, x to the right and y to the top."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from core_pkg.arrays import Bools, Floats
from core_pkg.schema import require

MARGIN = 0.35  # Of white paper around the black shape.


@dataclass(frozen=True, eq=False)
class Pattern:
    """A black shape with a square code of white cells about the origin."""

    outline: Floats  # [corner, xy], clockwise.
    code_half_width: float
    code_cells: int  # Per side.
    codes: tuple[int, ...]  # By id: the cells by rows from the top left, high bit first, white is 1.

    def corners_m(self, size_m: float) -> Floats:
        """[corner, xyz] of a marker whose black shape is `size_m` wide."""
        return np.pad(self.outline, ((0, 0), (0, 1))) * size_m / 2

    @property
    def sheet(self) -> Floats:
        """The paper's lower left and upper right corners."""
        return np.array([self.outline.min(axis=0) - MARGIN, self.outline.max(axis=0) + MARGIN])

    @property
    def cell_width(self) -> float:
        return 2 * self.code_half_width / self.code_cells

    @property
    def cell_centres(self) -> Floats:
        along = (np.arange(self.code_cells) + 0.5) * self.cell_width - self.code_half_width
        return np.stack(np.meshgrid(along, -along), axis=-1).reshape(-1, 2)

    def white_cells(self, marker_id: int) -> Bools:
        last = len(self.codes) - 1
        require(0 <= marker_id <= last, f"these markers have the ids 0 to {last}, not {marker_id}")
        return np.array([bit == "1" for bit in f"{self.codes[marker_id]:0{self.code_cells**2}b}"])

    def ink(self, marker_id: int, x: Floats, y: Floats) -> Bools:
        black = np.zeros(x.shape, bool)
        for (x0, y0), (x1, y1) in zip(self.outline, np.roll(self.outline, 1, axis=0), strict=True):
            if y0 != y1:
                black ^= ((y > y0) != (y > y1)) & (x < x0 + (y - y0) * ((x1 - x0) / (y1 - y0)))
        for left, low in self.cell_centres[self.white_cells(marker_id)] - self.cell_width / 2:
            black &= (x < left) | (x > left + self.cell_width) | (y < low) | (y > low + self.cell_width)
        return black


# LiveScan3D's (Kowalski et al. 2015): four bits of id, their complement, and 1 for an even number of ones.
PENTAGON = Pattern(
    np.array([(0, -1), (-1, -5 / 3), (-1, 1), (1, 1), (1, -5 / 3)]),
    0.6,
    3,
    tuple(i << 5 | (15 - i) << 1 | (i.bit_count() + 1) % 2 for i in range(16)),
)
# OpenCV's DICT_4X4_50, written out so that printing and simulating need no OpenCV.
_ARUCO_CODES = (
    "b532 0f9a 332d 9946 549e 79cd 9e2e c4f2 feda cf56 f991 11a7 0eb7 2a0f 24b1 263e 4665 "
    "6600 6c5e 76af 868b b02b ccd5 dd82 fe47 9471 ace4 a554 2123 346f 4415 57b2 9ecf f0cb "
    "08ae 0929 1875 04ff 0df6 1c5a 1718 2a28 328c 38b2 24e8 2eeb 2d3f 4b64 502e 5013"
)
ARUCO = Pattern(
    np.array([(-1.0, 1), (1, 1), (1, -1), (-1, -1)]),
    2 / 3,
    4,
    tuple(int(c, 16) for c in _ARUCO_CODES.split()),
)
PATTERNS = {"livescan3d": PENTAGON, "aruco": ARUCO}  # By the name of their detector.
