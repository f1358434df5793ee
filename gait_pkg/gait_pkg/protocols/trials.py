"""The outcome of a visit's walk tests: per test, distance and pace, the mean of the valid trials."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from statistics import fmean
from typing import Any

from gait_pkg.summary import HEADLINES

TRIALS, MIN_VALID = 3, 2
_KIND = ("name", "distance_m", "pace")
FIGURES = ("time_s", "speed_m_s", "cadence_steps_min", *HEADLINES)


def mean_of_trials(results: Sequence[Mapping[str, Any]]) -> list[dict[str, Any]]:
    """From the `protocol` of each trial's result.json, in the order in which they were walked."""
    groups: dict[tuple[Any, ...], list[Mapping[str, Any]]] = {}
    for result in results:
        groups.setdefault(tuple(map(result.get, _KIND)), []).append(result)
    return [dict(zip(_KIND, kind, strict=True)) | _mean(trials) for kind, trials in groups.items()]


def _mean(trials: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
    valid = [trial for trial in trials if trial["valid"]][:TRIALS]
    values = {name: [trial[name] for trial in valid if trial.get(name) is not None] for name in FIGURES}
    warnings = [f"only {len(valid)} valid trials; the test needs {MIN_VALID}"] * (len(valid) < MIN_VALID)
    warnings += [f"only the first {TRIALS} valid trials count"] * (sum(t["valid"] for t in trials) > TRIALS)
    return {
        "trials": len(trials),
        "valid_trials": len(valid),
        **{name: fmean(found) if len(found) >= MIN_VALID else None for name, found in values.items()},
        "warnings": list(
            dict.fromkeys([*warnings, *(warning for trial in trials for warning in trial["warnings"])])
        ),
    }
