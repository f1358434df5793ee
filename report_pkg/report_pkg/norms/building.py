"""Bands from the walks of healthy people. Each person counts once, however often they walked."""

from __future__ import annotations

from collections.abc import Sequence
from math import nan

import numpy as np

from core_pkg.arrays import Floats
from core_pkg.schema import require
from core_pkg.signals import mean_present
from gait_pkg.curves import ANGLES
from report_pkg.norms.file import FORMAT, MIN_PEOPLE, SD_RANGE, Band, CycleBand, Norms
from report_pkg.norms.walks import PARAMETERS, Walk, size_factor


def build_norms(people: Sequence[Sequence[Walk]], name: str, method: str, *, scaled: bool = False) -> Norms:
    """`people` holds each person's walks. Raises ConfigError if they are too few."""
    require(
        len(people) >= MIN_PEOPLE,
        f"norms need {MIN_PEOPLE} people or more, and these walks are of {len(people)}",
    )
    legs_m = [_leg_length_m(walks) if scaled else 1.0 for walks in people]
    require(np.isfinite(legs_m).sum() >= MIN_PEOPLE, "too few of the walks have a leg length to scale by")
    parameters = {key: band for key in PARAMETERS if (band := _parameter_band(key, people, legs_m))}
    curves = {angle.name: curve for angle in ANGLES if (curve := _cycle_band(angle.name, people))}
    require(parameters, "the people do not differ in any figure")
    return Norms(FORMAT, name, len(people), sum(map(len, people)), scaled, method, parameters, curves)


def _leg_length_m(walks: Sequence[Walk]) -> float:
    return float(mean_present(np.array([walk.leg_length_m for walk in walks]), axis=0))


def _parameter_band(key: str, people: Sequence[Sequence[Walk]], legs_m: Sequence[float]) -> Band | None:
    samples = [
        np.array([[walk.values.get(key, nan)] for walk in walks]) / size_factor(key, leg_m)
        for walks, leg_m in zip(people, legs_m, strict=True)
    ]
    if (found := _across_people(samples)) is None:
        return None
    mean, sd, count = found
    return Band(float(mean[0]), float(sd[0]), count)


def _cycle_band(name: str, people: Sequence[Sequence[Walk]]) -> CycleBand | None:
    """Left and right are two samples of one curve."""
    samples = [
        [side.mean_deg for walk in walks if name in walk.curves for side in walk.curves[name].sides.values()]
        for walks in people
    ]
    if (found := _across_people([np.array(sides) for sides in samples if sides])) is None:
        return None
    mean_deg, sd_deg, count = found
    return CycleBand(tuple(mean_deg.tolist()), tuple(sd_deg.tolist()), count)


def _across_people(samples: Sequence[Floats]) -> tuple[Floats, Floats, int] | None:
    """From each person's [sample, point]: the mean and SD [point], and how many people they rest on.

    A patient's single walk is set against the band, whereas a person's mean of several walks scatters
    less than one walk does. So the variance that averaging took away is put back.
    """
    complete = [own[np.isfinite(own).all(axis=1)] for own in samples]
    complete = [own for own in complete if len(own)]
    if len(complete) < MIN_PEOPLE:
        return None
    means = np.array([own.mean(axis=0) for own in complete])
    averaged_away = np.mean([own.var(axis=0) for own in complete], axis=0)
    sd = np.sqrt(means.var(axis=0, ddof=1) + averaged_away)
    if (sd < SD_RANGE[0]).any():
        return None
    return means.mean(axis=0).round(6), sd.round(6), len(complete)
