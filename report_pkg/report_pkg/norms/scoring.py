"""Where a walk lies in the norms: z-scores, and the Gait Profile Score."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from math import isfinite, nan, sqrt
from typing import Any

import numpy as np

from gait_pkg.curves import Curve
from gait_pkg.kinematics.pooling import pool_curves
from gait_pkg.precision.student import t_quantile
from gait_pkg.results import SIDES, TrialResult
from gait_pkg.scores import CurveBand, Score, Scores
from report_pkg.norms import codes
from report_pkg.norms.file import Band, Norms
from report_pkg.norms.walks import Walk, method_of, size_factor

ENOUGH_PEOPLE = 20  # An SD from fewer is uncertain by more than a third.
# Of the nine curves of Baker's Gait Profile Score, the seven that joint positions can give.
_OF_THE_PELVIS = ("pelvic_obliquity", "pelvic_rotation")
_PROFILE = ("hip_flexion", "knee_flexion", "ankle_dorsiflexion", "hip_abduction", "foot_progression")


def with_scores(result: TrialResult, norms: Norms) -> TrialResult:
    """The result, with `norms` filled in for everyone who walked."""
    if (method := method_of(result.settings)) != norms.method.lower():
        text = f"the norms were made with {norms.method}, and this walk with {method}; it has no scores"
        return replace(result, findings=(*result.findings, codes.NORMS_DO_NOT_FIT.found(text)))

    walks = [Walk.of(person.summary, person.kinematics) for person in result.people]
    people = [
        replace(person, norms=score_walk(norms, walk)) if walk.values else person
        for person, walk in zip(result.people, walks, strict=True)
    ]
    findings = list(result.findings)
    if norms.people < ENOUGH_PEOPLE:
        findings.append(codes.FEW_NORM_PEOPLE.found(f"the norms rest on only {norms.people} people"))
    if norms.scaled and walks and walks[0].values and not isfinite(walks[0].leg_length_m):
        text = "the norms are scaled by leg length, which this walk lacks; lengths and times have no scores"
        findings.append(codes.NORMS_DO_NOT_FIT.found(text))
    return replace(result, people=tuple(people), findings=tuple(findings))


def score_walk(norms: Norms, walk: Walk) -> Scores:
    parameters = {}
    for key, band in norms.parameters.items():
        size = size_factor(key, walk.leg_length_m) if norms.scaled else 1.0
        if key in walk.values and isfinite(size):
            parameters[key] = _score(walk.values[key], band, size)
    bands = {name: CurveBand(np.array(b.mean_deg), np.array(b.sd_deg)) for name, b in norms.curves.items()}
    return _with_profile(Scores(norms.name, norms.people, norms.scaled, parameters, bands), walk.curves)


def pool_scores(people: Sequence[Mapping[str, Any]]) -> Scores | None:
    """The scores of a visit's mean, from one person in each result.json. The last walk's norms apply."""
    scored = [Scores.from_dict(person["norms"]) for person in people if person.get("norms")]
    if not scored:
        return None
    walks = [Walk.from_dict(person) for person in people]
    alike = [one for one in scored if (one.name, one.people) == (scored[-1].name, scored[-1].people)]
    parameters = {key: score for one in alike for key, score in one.parameters.items()}
    for key, score in parameters.items():
        value = float(np.mean([walk.values[key] for walk in walks if key in walk.values]))
        parameters[key] = replace(score, value=value, z=(value - score.mean) / score.sd)
    curves = pool_curves([walk.curves for walk in walks])
    return _with_profile(replace(scored[-1], parameters=parameters), curves)


def _score(value: float, band: Band, size: float) -> Score:
    mean, sd = size * band.mean, size * band.sd
    reach = t_quantile(band.people - 1) * sd * sqrt(1 + 1 / band.people)  # The prediction interval.
    return Score(value, mean, sd, mean - reach, mean + reach, (value - mean) / sd)


def _with_profile(scores: Scores, curves: Mapping[str, Curve]) -> Scores:
    """A variable score is a curve's RMS distance from the healthy mean; the profile score is their RMS."""
    distances_deg = {
        name: _distances_deg(curves[name], scores.bands[name])
        for name in (*_PROFILE, *_OF_THE_PELVIS)
        if name in curves and name in scores.bands
    }
    distances_deg = {name: sides for name, sides in distances_deg.items() if sides}
    # A side that lacks a curve gets no score, since it would not compare with the other's.
    profile_deg = {
        side: _rms(sides[side] for sides in distances_deg.values())
        for side in SIDES
        if distances_deg and all(side in sides for sides in distances_deg.values())
    }
    # Overall, the pelvis counts once and each limb's curve twice.
    counted = [(n, side) for n in distances_deg for side in (SIDES[:1] if n in _OF_THE_PELVIS else SIDES)]
    if len(profile_deg) == len(SIDES):
        profile_deg["overall"] = _rms(distances_deg[name][side] for name, side in counted)
    healthy_deg = _rms(_rms(scores.bands[name].sd_deg) for name, _ in counted) if counted else nan
    return replace(
        scores,
        gait_variable_scores_deg=distances_deg,
        gait_profile_score_deg=profile_deg,
        healthy_profile_score_deg=healthy_deg * sqrt(1 + 1 / scores.people),
    )


def _distances_deg(curve: Curve, band: CurveBand) -> dict[str, float]:
    """By side, where the whole cycle was seen."""
    distances_deg = {side: _rms(one.mean_deg - band.mean_deg) for side, one in curve.sides.items()}
    return {side: distance for side, distance in distances_deg.items() if isfinite(distance)}


def _rms(values: Iterable[float]) -> float:
    return float(np.sqrt(np.mean(np.square(list(values)))))
