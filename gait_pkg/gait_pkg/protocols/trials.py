"""The outcome of a visit's walk tests: per test, distance and pace, the mean of the valid trials."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from statistics import fmean
from typing import Any

from gait_pkg.summary import HEADLINES

TRIALS, MIN_VALID = 3, 2
_KIND = ("name", "distance_m", "pace", "timed_m")  # Only a flying start has `timed_m`.
FIGURES = ("time_s", "speed_m_s", "cadence_steps_min", *HEADLINES)


def mean_of_trials(results: Sequence[Mapping[str, Any]]) -> list[dict[str, Any]]:
    """From the `protocol` of each trial's result.json, in the order in which they were walked."""
    groups: dict[tuple[Any, ...], list[Mapping[str, Any]]] = {}
    for result in results:
        groups.setdefault(tuple(map(result.get, _KIND)), []).append(result)
    return [dict(zip(_KIND, kind, strict=True)) | _mean(trials) for kind, trials in groups.items()]


def _mean(trials: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
    valid = [trial for trial in trials if trial["valid"]]
    counted = valid[:TRIALS]
    warnings = []
    if len(valid) < MIN_VALID:
        warnings.append(f"only {len(valid)} valid trials; the test needs {MIN_VALID}")
    if len(valid) > TRIALS:
        warnings.append(f"only the first {TRIALS} valid trials count")
    warnings += [warning for trial in trials for warning in trial["warnings"]]
    return {
        "trials": len(trials),
        "valid_trials": len(counted),
        **{name: _mean_of(name, counted) for name in FIGURES},
        "warnings": list(dict.fromkeys(warnings)),
    }


def _mean_of(name: str, trials: Sequence[Mapping[str, Any]]) -> float | None:
    values = [trial[name] for trial in trials if trial.get(name) is not None]
    return fmean(values) if len(values) >= MIN_VALID else None
