"""The mean of a walk test's trials."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from math import isfinite
from statistics import fmean
from typing import Any

from core_pkg.errors import InputError


def mean_of_trials(results: Sequence[Mapping[str, Any] | None]) -> dict[str, Any]:
    """From each trial's `Person.protocol`. At least two must be valid, and all of one test and pace."""
    valid = [one for one in results if one and one.get("valid", one["complete"])]
    if len(valid) < 2:
        raise InputError("trials", f"{len(valid)} of {len(results)} are valid walk tests; a mean needs two")
    if len({(one["name"], one.get("distance_m"), one.get("pace")) for one in valid}) > 1:
        raise InputError("trials", "they differ in test, distance or pace")
    return {
        **{key: valid[0].get(key) for key in ("name", "distance_m", "pace")},
        "trials": len(results),
        "valid_trials": len(valid),
        **_means([{key: one.get(key) for key in ("time_s", "speed_m_s")} for one in valid]),
        **{part: _means([one.get(part, {}) for one in valid]) for part in ("summary", "phases")},
        "warnings": sorted({warning for one in valid for warning in one["warnings"]}),
    }


def _means(rows: Sequence[Mapping[str, Any]]) -> dict[str, float | None]:
    known = {key: [v for row in rows if (v := row.get(key)) is not None and isfinite(v)] for key in rows[0]}
    return {key: fmean(values) if len(values) > 1 else None for key, values in known.items()}
