"""Which few changes best explain how the sensors differ: this one's clock, or that one's pose.

Every sensor has an unknown nudge, and each comparison measures the difference of two. A sound sensor's
nudge is tiny. A change lets some of its numbers be large. Each set of changes is scored by how much more
probable it makes the comparisons (the log of a Bayes factor), less a price for every change.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum

import numpy as np

from calibration_pkg import nudge
from calibration_pkg.check.comparing import Comparison
from core_pkg.arrays import Floats
from core_pkg.signals import dot

_SOUND_SD = nudge.spreads(turn_deg=0.15, shift_m=0.007, delay_s=0.004)
_PRICE = 2.3  # A change must make the comparisons e^2.3, or ten, times as probable.
_TIE_BREAK = 1e-4  # Of equal explanations the later sensor's wins, so that rounding never decides.
_CLOSE_CALL = 2.0  # Another sensor's change that scores within this is named too.
_TRIALS_AT_ONCE = 200  # The largest rig has thousands, whose matrices would not fit in memory together.


class Cause(Enum):
    CLOCK = "clock"
    TURNED = "turned"  # On the spot, as when somebody brushes the tripod's head.
    CARRIED = "carried"


_CHANGED_SD = {
    Cause.CLOCK: nudge.spreads(turn_deg=0, shift_m=0, delay_s=0.1),
    Cause.TURNED: nudge.spreads(turn_deg=5, shift_m=0.01, delay_s=0),
    Cause.CARRIED: nudge.spreads(turn_deg=5, shift_m=0.25, delay_s=0),
}


@dataclass(frozen=True)
class Change:
    sensor: int
    cause: Cause


Changes = frozenset[Change]


class Evidence:
    """All comparisons as one Gaussian over the sensors' nudges, each about the sensor's own origin."""

    def __init__(self, comparisons: Sequence[Comparison], origins_m: Floats, jumps_s: Floats) -> None:
        """`jumps_s` [sensor] are clock changes that are known already, and are taken as made."""
        self._count = len(origins_m)
        rows = np.arange(len(comparisons))
        firsts, seconds = np.array([(each.first, each.second) for each in comparisons]).T
        centres_m = np.array([each.centre_m for each in comparisons])
        differences = np.array([each.difference for each in comparisons])
        differences[:, nudge.DELAY] -= jumps_s[seconds] - jumps_s[firsts]

        per_sensor = np.zeros((len(rows), nudge.SIZE, self._count, nudge.SIZE))  # Differences from nudges.
        per_sensor[rows, :, seconds] = nudge.about_another_pivot(centres_m - origins_m[seconds])
        per_sensor[rows, :, firsts] = -nudge.about_another_pivot(centres_m - origins_m[firsts])
        design = per_sensor.reshape(len(rows), nudge.SIZE, -1)
        weighted = np.linalg.solve([each.covariance for each in comparisons], design).reshape(
            -1, design.shape[2]
        )
        information = weighted.T @ design.reshape(weighted.shape)
        pull = weighted.T @ differences.ravel()

        # Discount both by what sound sensors differ anyway.
        discount = np.eye(len(pull)) + information * np.tile(_SOUND_SD**2, self._count)
        discounted = np.linalg.solve(discount, np.column_stack([information, pull]))
        self._information, self._pull = discounted[:, :-1], discounted[:, -1]

    def best(self, start: Changes, known: Changes) -> Changes:
        """Add, drop or exchange one change at a time while the score rises. Those `known` stay."""
        current = start | known
        if not current and not self._any_change_pays():
            return current
        options = [Change(sensor, cause) for sensor in range(self._count) for cause in Cause]
        while True:
            trials = [current, *(current ^ {option} for option in options if option not in known)]
            trials += [
                current ^ {old, new} for old in current - known for new in options if new not in current
            ]
            challenger = trials[self.scores(trials).argmax()]
            if challenger == current:
                return current
            current = challenger

    def rivals(self, change: Change, among: Changes) -> list[int]:
        """The other sensors whose like change would explain the comparisons nearly as well."""
        alike = [Change(sensor, change.cause) for sensor in range(self._count)]
        others = [other for other in alike if other not in among]
        own, *scores = self.scores([among, *(among ^ {change, other} for other in others)])
        return [
            other.sensor for other, score in zip(others, scores, strict=True) if score > own - _CLOSE_CALL
        ]

    def scores(self, trials: Sequence[Changes]) -> Floats:
        batches = (trials[i : i + _TRIALS_AT_ONCE] for i in range(0, len(trials), _TRIALS_AT_ONCE))
        gains = np.concatenate([self._fit(batch)[0] for batch in batches])
        prices = [sum(_PRICE - _TIE_BREAK * change.sensor for change in changes) for changes in trials]
        return np.asarray(gains - prices)

    def nudges(self, changes: Changes) -> Floats:
        """[sensor, SIZE] that undo these changes."""
        return self._fit([changes])[1].reshape(self._count, nudge.SIZE)

    def _any_change_pays(self) -> bool:
        """Scores every single change at once. For a sound rig, nothing more is needed."""
        sensors = np.arange(self._count)
        blocks = self._information.reshape(self._count, nudge.SIZE, self._count, nudge.SIZE)[
            sensors, :, sensors
        ]
        spreads = np.array(list(_CHANGED_SD.values()))[:, None]  # [cause, 1, SIZE]
        gains, _ = _freed(blocks, self._pull.reshape(self._count, nudge.SIZE), spreads)
        return bool(gains.max() > _PRICE)

    def _fit(self, trials: Sequence[Changes]) -> tuple[Floats, Floats]:
        """Each trial's log Bayes factor, and its most probable nudges, one sensor's after another's."""
        per_sensor = np.zeros((len(trials), self._count, nudge.SIZE))
        for trial, changes in enumerate(trials):
            for change in changes:
                per_sensor[trial, change.sensor] += _CHANGED_SD[change.cause]
        spreads = per_sensor.reshape(len(trials), -1)
        # Only the numbers that may vary are solved for. A trial with fewer is padded with ones that may not.
        fixed = spreads == 0
        free = fixed.argsort(axis=1, kind="stable")[:, : (~fixed).sum(axis=1).max()]
        cells = np.arange(len(trials))[:, None], free
        information = self._information[free[:, :, None], free[:, None]]
        nudges = np.zeros_like(spreads)
        gains, nudges[cells] = _freed(information, self._pull[free], spreads[cells])
        return gains, nudges


def _freed(information: Floats, pull: Floats, spread: Floats) -> tuple[Floats, Floats]:
    """The log Bayes factor of letting numbers [..., n] vary by `spread`, and their most probable values."""
    # In units of those spreads, the prior is the identity.
    precision = np.eye(spread.shape[-1]) + information * spread[..., None] * spread[..., None, :]
    scaled_pull = pull * spread
    solution = np.linalg.solve(precision, scaled_pull[..., None])[..., 0]
    return (dot(scaled_pull, solution) - np.linalg.slogdet(precision)[1]) / 2, solution * spread
