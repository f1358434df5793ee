"""Rows of skeletons, cleaned: garbage, repeats, and who is who."""

from __future__ import annotations

import numpy as np

from core_pkg import joints
from core_pkg.arrays import Bools, Floats, Ints
from formats_pkg.inference.anatomy import broken_rows, median

_LIMB_M = 3.0  # No joint is farther from the middle of its body.
_APART_M = 0.25  # Two people's middles are.
ONE_MOMENT_S = 0.005
_MAX_REPEATS = 5  # A pose that lasts longer is somebody standing in a made-up recording.
_FAR_M = 20.0  # Nobody gets this far within a few rows.
_MARK_WEIGHTS = np.linspace(1, 2, 3 * joints.COUNT, dtype=np.float32)  # They sum a pose up in one number.


def centres(positions_m: Floats) -> Floats:
    return median(positions_m.swapaxes(0, 1))


def garbage_rows(positions_m: Floats, size: float, ragged: Bools) -> Bools:
    """The rows that hold no body at all, though they hold numbers."""
    garbage = broken_rows(positions_m, size, ragged)
    # Stray memory reads as 6.9e-310 and the like, and flattens the body onto a plane.
    vanishing = np.abs(positions_m) < 1e-20
    if vanishing.any():
        flat = vanishing.sum(axis=1).max(axis=1) > 0.9 * np.isfinite(positions_m[..., 0]).sum(axis=1)
        if flat.mean() < 0.5:
            garbage |= flat
    return garbage


def clear_strays(positions_m: Floats) -> Floats:
    """Sets the joints that lie far from their body to NaN. Returns the centres [row, xyz] of the rest."""
    centres_m = centres(positions_m)
    offsets_m = positions_m - centres_m[:, None].repeat(joints.COUNT, axis=1)  # Broadcasting is slower.
    far = np.abs(offsets_m) > _LIMB_M
    if not far.any():
        return centres_m
    positions_m[far.any(axis=-1)] = np.nan
    return centres(positions_m)


def far_rows(centres_m: Floats) -> Bools:
    """Bodies that are suddenly tens of metres away."""
    if not (np.abs(centres_m[1:] - centres_m[:-1]) > _FAR_M).any():
        return np.zeros(len(centres_m), bool)
    around = np.clip(np.arange(len(centres_m)) - 5, 0, max(0, len(centres_m) - 11)) + np.arange(11)[:, None]
    usual = median(centres_m[np.minimum(around, len(centres_m) - 1)])
    return np.asarray((np.abs(centres_m - usual) > _FAR_M).any(axis=1))


def repeated_rows(positions_m: Floats, ids: Ints) -> Bools:
    """Rows with the same pose as that body's row before: a program that polls faster than the sensor."""
    order = ids.argsort(kind="stable")
    weighted = positions_m.reshape(len(ids), -1) * _MARK_WEIGHTS
    weighted[np.isnan(weighted)] = 0
    marks, owners = weighted.sum(axis=1, dtype=float)[order], ids[order]
    same = np.zeros(len(ids), bool)
    same[1:] = (marks[1:] == marks[:-1]) & (owners[1:] == owners[:-1])
    if not same.any():
        return same
    runs = np.cumsum(~same)
    repeated = np.zeros(len(ids), bool)
    repeated[order] = same & (np.bincount(runs)[runs] <= _MAX_REPEATS + 1)
    return repeated


def several_in_one(stamps_s: Floats, ids: Ints, centres_m: Floats) -> bool:
    """Whether, in rows in order of time, an id stands for people who are apart at one moment."""
    if not (np.diff(stamps_s) < ONE_MOMENT_S).any():
        return False
    order = np.lexsort((stamps_s, ids))
    apart = np.linalg.norm(np.diff(centres_m[order], axis=0), axis=1) > _APART_M
    at_once = (np.diff(stamps_s[order]) < ONE_MOMENT_S) & (np.diff(ids[order]) == 0)
    return bool((apart & at_once).sum() > 2)


def take_turns(centres_m: Floats) -> bool:
    """Whether neighbouring rows are far apart while rows two or three apart are close."""
    steps = [float(median(np.linalg.norm(centres_m[n:] - centres_m[:-n], axis=1))) for n in (1, 2, 3)]
    return steps[0] > _APART_M and min(steps[1:]) < steps[0] / 2


def follow_people(stamps_s: Floats, centres_m: Floats) -> Ints:
    """Ids for rows in order of time: each goes to the nearest person who was seen a moment before."""
    ids, count = np.zeros(len(stamps_s), np.int64), 0
    last: dict[int, int] = {}
    for row, stamp_s in enumerate(stamps_s):
        last = {i: r for i, r in list(last.items())[-2 * joints.MAX_PEOPLE :] if stamp_s - stamps_s[r] < 0.5}
        gaps = {i: float(np.linalg.norm(centres_m[row] - centres_m[r])) for i, r in last.items()}
        reach = [i for i, gap in gaps.items() if gap < _APART_M + 2 * (stamp_s - stamps_s[last[i]])]
        count += not reach
        ids[row] = min(reach, key=lambda i: gaps[i], default=count)
        last[int(ids[row])] = row
    return ids


def share_stamps(stamps_s: Floats, ids: Ints) -> Floats:
    """People of one frame, stamped as each was written, get the first one's stamp."""
    same = np.append(False, (np.diff(stamps_s) < 0.004) & (np.diff(ids) != 0))
    return np.asarray(stamps_s[~same][np.cumsum(~same) - 1])
