"""Whether points behave like a human body: distances between joints must be plausible and steady."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from core_pkg import joints
from core_pkg.arrays import Bools, Floats

# Shortest, usual and longest, in metres, for a body of an adult's size. The ranges are wide because trackers
# place joints differently, and they hold for a child once scaled.
_SPANS = {
    "Hip* Knee*": (0.26, 0.40, 0.60),
    "Knee* Ankle*": (0.25, 0.39, 0.58),
    "Ankle* Foot*": (0.03, 0.12, 0.27),
    "HipLeft HipRight": (0.06, 0.16, 0.42),
    "SpineBase Hip*": (0.03, 0.09, 0.26),
    "SpineBase Knee*": (0.27, 0.43, 0.68),
    "SpineBase Ankle*": (0.40, 0.80, 1.20),
    "Hip* Shoulder*": (0.30, 0.48, 0.75),
    "SpineBase SpineMid": (0.02, 0.25, 0.45),
    "SpineBase SpineShoulder": (0.25, 0.50, 0.75),
    "SpineBase Head": (0.42, 0.70, 1.05),
    "Neck Head": (0.04, 0.13, 0.32),
    "SpineShoulder Head": (0.08, 0.22, 0.42),
    "SpineShoulder Shoulder*": (0.08, 0.18, 0.32),
    "Shoulder* Elbow*": (0.15, 0.26, 0.44),
    "Elbow* Wrist*": (0.13, 0.23, 0.38),
    "Wrist* Hand*": (0.01, 0.08, 0.22),
    "Hand* HandTip*": (0.01, 0.07, 0.22),
    "Wrist* Thumb*": (0.01, 0.09, 0.25),
}
_BY_PAIR = {pair.replace("*", side): span for pair, span in _SPANS.items() for side in ("Left", "Right")}
_PAIRS = list(_BY_PAIR)
_FROM, _TO = np.array([[joints.NAMES.index(name) for name in pair.split()] for pair in _PAIRS]).T
_SHORTEST, _USUAL, _LONGEST = np.array(list(_BY_PAIR.values())).T
_MIRRORED = [" ".join(joints.NAMES[i] for i in ends) for ends in joints.SWAPPED[np.stack([_FROM, _TO], 1)]]
_OTHER_SIDE = np.array([_PAIRS.index(other) if other in _PAIRS else i for i, other in enumerate(_MIRRORED)])
_LARGE = _USUAL > 0.2
# Beyond these, a distance is no tracker's error.
_TORN, _COLLAPSED = 1.5 * _LONGEST + 0.1, 0.1 * _SHORTEST
_LEG = np.array(["Knee" in pair for pair in _PAIRS])
# Ten times apart, with room for a toddler. Centimetres have less, or an adult in inches would pass as one.
_SIZES = {"m": (0.3, 1.6), "cm": (50, 160), "mm": (300, 1600)}


@dataclass(frozen=True)
class Fit:
    size: float = np.nan  # About 1 for an adult in metres.
    measured: int = 0
    wrong: int = 0
    legs_wrong: int = 0
    misfit: float = np.inf  # For ranking; lower is more human.
    worst: str = "no two neighbouring joints are ever present together"

    @property
    def human(self) -> bool:
        return self.measured > 0 and self.wrong <= 0.1 * self.measured and not self.legs_wrong

    @property
    def passable(self) -> bool:
        """Enough for joints that the file or the user has named."""
        return self.measured > 0 and self.wrong <= 0.3 * self.measured

    @property
    def unit(self) -> str | None:
        return next((unit for unit, (low, high) in _SIZES.items() if low <= self.size <= high), None)


def fit_body(positions: Floats) -> Fit:
    """Judges [row, joint, xyz], in any unit."""
    lengths = _lengths(positions)
    usual = median(lengths)
    known = np.isfinite(usual)
    large = known & _LARGE
    size = float(median((usual / _USUAL)[large if large.any() else known]))
    if not 1e-6 < size < 1e9:
        return Fit()
    spread, usual = median(np.abs(lengths - usual)) / size, usual / size
    unsteady = spread > np.maximum(0.2 * usual, 0.05)
    wrong = (usual < _SHORTEST) | (usual > _LONGEST) | unsteady
    lopsided = np.fmax(np.abs(usual - usual[_OTHER_SIDE]), 0)
    misfits = np.where(known, 0.5 * np.abs(usual - _USUAL) + 2 * spread + lopsided + 0.3 * wrong, 0.0)
    worst = int((misfits + 100 * wrong).argmax())
    how = (
        "unsteady" if unsteady[worst] else f"{usual[worst] / _USUAL[worst]:.1f} times the usual for this body"
    )
    cause = f"the distance from {_PAIRS[worst].replace(' ', ' to ')} is {how}"
    measured = int(known.sum())
    return Fit(size, measured, int(wrong.sum()), int(wrong[_LEG].sum()), misfits.sum() / measured, cause)


def broken_rows(positions_m: Floats, size: float, strict: Bools) -> Bools:
    """Rows in which the body has fallen apart, beyond a tracker's errors. In `strict` ones, anywhere."""
    lengths = _lengths(positions_m) / size
    wrong = ((lengths > _TORN) | (lengths < _COLLAPSED)).sum(axis=1)
    return np.asarray(wrong > np.where(strict, 0, np.isfinite(lengths).sum(axis=1) / 3))


def median(values: Floats) -> Floats:
    """Along the first axis, without NaN. Many times quicker than numpy's on small arrays, and silent."""
    if not len(values):
        return np.full(values.shape[1:], np.nan)
    ordered = np.sort(values, axis=0)
    if not np.count_nonzero(np.isnan(ordered[-1])):
        return np.asarray(ordered[len(values) // 2])
    middle = (len(values) - np.isnan(values).sum(axis=0)) // 2
    return np.asarray(np.take_along_axis(ordered, middle[None], axis=0)[0])


def _lengths(positions: Floats) -> Floats:
    """[row, pair]"""
    by_joint = positions.transpose(1, 2, 0).copy()  # NumPy is quick along a long last axis.
    bones = by_joint[_FROM] - by_joint[_TO]
    return np.asarray(np.sqrt(np.einsum("pxr,pxr->pr", bones, bones)).T)
