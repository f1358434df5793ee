"""Walks tracked from one video camera, against a wearable system."""

from __future__ import annotations

import csv
from functools import cache

import numpy as np

from benchmarks import DATA
from benchmarks.markdown import table
from benchmarks.validation import people
from core_pkg.arrays import Floats

KEYS = ("step_time_s", "stance_s", "step_length_m")
_SCALES = (1000, 1000, 100)  # To ms and cm.


@cache
def reference() -> dict[str, dict[str, float]]:
    with (DATA / "video-reference.csv").open(newline="") as file:
        rows = list(csv.DictReader(file))
    return {row["file"]: {key: float(row[key] or "nan") for key in row if key != "file"} for row in rows}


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
    header = ["Method", "Measured", "Step time, ms", "Stance, ms", "Step length, cm"]
    return f"""## Video against a wearable system (real)

Healthy people and patients, tracked from one video camera. Cells are 1.96 SD of the differences in each walk's mean, and the
bias in brackets. The wearable's lengths are themselves estimates. Geerse's fusion rejects poses without feet, so here the
papers' detectors run on ours.

{table(header, [*rows, ["Target", "97%", 12, 39, 10.3]])}
"""
