"""Agreement of each parameter at each level: steps, walks, and subjects with their sides apart."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from core_pkg.arrays import Bools, Floats, Ints
from gait_pkg.precision.table import table_of
from gait_pkg.results import SIDES
from report_pkg.agreement.paired import statistics
from report_pkg.agreement.pairing import PairedWalk
from report_pkg.agreement.repeated import group_means, repeated_measures

_OF_STEPS = (
    *("step_length_m", "step_time_s", "step_width_m"),
    *("stride_length_m", "stride_time_s", "stance_s", "swing_s"),
)


@dataclass(frozen=True, eq=False)
class _Readings:
    """A row per step or per walk. A mean speed is the mean length over the mean time, so each is a ratio."""

    top: Floats  # [row, system]
    bottom: Floats
    walks: Ints  # [row]
    subjects: Ints
    sides: Ints  # An index into SIDES, or -1 where the reference knows no sides.

    def only(self, rows: Bools) -> _Readings:
        return _Readings(*(column[rows] for column in vars(self).values()))

    def complete(self) -> _Readings:
        return self.only(np.isfinite((self.top / self.bottom).sum(axis=1)))

    def each(self) -> dict[str, Any]:
        return statistics(*(self.top / self.bottom).T)

    def averaged(self, labels: Ints) -> dict[str, Any]:
        groups = _numbered(labels)
        a, b = (group_means(self.top[:, i], groups) / group_means(self.bottom[:, i], groups) for i in (0, 1))
        return statistics(a, b)

    def repeated(self) -> dict[str, Any] | None:
        a, b = (self.top / self.bottom).T
        people = _numbered(self.subjects)
        return repeated_measures(a, b, people, np.zeros_like(people)) if people.max() else None


def parameters_of(walks: Sequence[PairedWalk]) -> dict[str, Any]:
    if not walks:
        return {}
    subjects = _numbered([walk.subject for walk in walks])
    readings = {name: one.complete() for name, one in _step_readings(walks, subjects).items()}
    parameters = {name: _step_levels(one) for name, one in readings.items() if len(one.top)}
    times_s, numbers = np.array([walk.test_times_s for walk in walks]), np.arange(len(walks))
    timed = _Readings(times_s, np.ones_like(times_s), numbers, subjects, np.full(len(walks), -1)).complete()
    if len(timed.top):
        parameters["test_time_s"] = {"per_walk": timed.each(), "per_subject": timed.averaged(timed.subjects)}
    return parameters


def _step_readings(walks: Sequence[PairedWalk], subjects: Ints) -> dict[str, _Readings]:
    matches = [match for walk in walks for match in walk.matches]
    a, b = (table_of(steps) for steps in zip(*matches, strict=True))
    values = {name: np.column_stack([a.values[name], b.values[name]]) for name in _OF_STEPS}
    ones = np.ones((len(matches), 2))
    ratios = {
        "speed_m_s": (values["step_length_m"], values["step_time_s"]),
        "cadence_steps_min": (60 * ones, values["step_time_s"]),
        **{name: (top, ones) for name, top in values.items()},
    }
    numbers = np.repeat(np.arange(len(walks)), [len(walk.matches) for walk in walks])
    sides = np.array([SIDES.index(step.side) if step.side in SIDES else -1 for _, step in matches])
    return {name: _Readings(*ratio, numbers, subjects[numbers], sides) for name, ratio in ratios.items()}


def _step_levels(steps: _Readings) -> dict[str, Any]:
    """Müller's three levels, and Geerse's walks."""
    sides = {side: steps.only(steps.sides == i) for i, side in enumerate(SIDES) if i in steps.sides}
    subject_and_side = 3 * steps.subjects + steps.sides
    return {
        "per_step": steps.each(),
        **{side: own.each() for side, own in sides.items()},
        "per_walk": steps.averaged(steps.walks),
        # Stored results and programs know the pooled keys. They hide a bias that differs between the sides.
        "per_side": {
            **steps.averaged(subject_and_side),
            **{side: own.averaged(own.subjects) for side, own in sides.items()},
        },
        "per_subject": steps.averaged(steps.subjects),
        "repeated": steps.repeated(),
    }


def _numbered(labels: Ints | Sequence[str]) -> Ints:
    return np.unique(labels, return_inverse=True)[1]
