"""Walks tracked from one video camera, against a wearable system."""

from __future__ import annotations

import numpy as np

from benchmarks.markdown import table
from benchmarks.validation import people
from core_pkg.arrays import Floats

KEYS = ("step_time_s", "stance_s", "step_length_m")
_SCALES = (1000, 1000, 100)  # To ms and cm.


def reference() -> dict[str, dict[str, float]]:
    return people.reference("video")


def differences(walkers: people.Walkers) -> Floats:
    """[measured walk, key]"""
    measured = {name: one for name, one in walkers.items() if one and people.used_steps(one) >= 3}
    rows = [[one.summary[key] - reference()[name][key] for key in KEYS] for name, one in measured.items()]
    return np.reshape(rows, (-1, len(KEYS)))


def _row(label: str, found: Floats, walks: int) -> list[str]:
    cells = []
    for column in (found * _SCALES).T:
        known = column[np.isfinite(column)]
        cells.append(f"{1.96 * known.std(ddof=1):.1f} ({known.mean():+.1f})" if len(known) > 2 else "–")
    return [label, f"{len(found)} of {walks}", *cells]


def section() -> str:
    rows = [_row(label, differences(walkers), len(walkers)) for label, walkers in people.groups("video")]
    authors = [[row[f"authors_{key}"] - row[key] for key in KEYS] for row in reference().values()]
    rows.append(_row("The data's authors", np.array(authors), len(authors)))
    ours = differences(people.walkers("video"))
    shared = np.corrcoef(ours[:, 1], np.array(authors)[:, 1])[0, 1] if len(ours) == len(authors) else np.nan
    header = ["Method", "Measured", "Step time, ms", "Stance, ms", "Step length, cm"]
    return f"""## Video against a wearable system (real)

Healthy people and patients, tracked from one video camera. Cells are 1.96 SD of the differences in each walk's mean, and the
bias in brackets. The wearable's lengths are themselves estimates. Geerse's fusion rejects poses without feet, so here the
papers' detectors run on ours. The targets for times are for the other people. Their totals were in view while the
terms of the method were chosen. Most of the error in stance is the wearable's: the authors' own method makes the same
errors in the same walks (r = {shared:.2f}).

{table(header, [*rows, ["Target", "97%", 9, 27, 10.3]])}
"""
