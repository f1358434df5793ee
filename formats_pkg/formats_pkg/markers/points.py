"""A trial's markers, looked up by landmark. Every point is [time, xyz], and NaN is missing."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from core_pkg.arrays import Floats
from core_pkg.signals import mean_present, norm
from formats_pkg.markers.labels import LEFT, MIDDLE, RIGHT, Landmark

_NEARLY_AS_OFTEN = 0.95


class Points:
    def __init__(self, landmarks: Sequence[Landmark | None], points_m: Floats) -> None:
        self._landmarks = landmarks
        self._points_m = points_m  # [time, marker, xyz]
        self.nothing = np.full((len(points_m), 3), np.nan)

    def find(self, choices: str, side: str = MIDDLE) -> Floats:
        """The best of the landmarks in `choices`, where `a+b` is the middle of two."""
        candidates = []
        for choice in choices.split():
            parts = [self._one(Landmark(name, side)) for name in choice.split("+")]
            candidates.append(np.mean(parts, axis=0))
        return best(*candidates)

    def between_sides(self, choices: str) -> Floats:
        return (self.find(choices, LEFT) + self.find(choices, RIGHT)) / 2

    def _one(self, landmark: Landmark) -> Floats:
        columns = [column for column, found in enumerate(self._landmarks) if found == landmark]
        return best(*(self._points_m[:, column] for column in columns), self.nothing)


def best(*candidates: Floats) -> Floats:
    """The first that is present nearly as often as any. Mixing them would put jumps into a joint."""
    counts = [np.isfinite(candidate[:, 0]).sum() for candidate in candidates]
    enough = _NEARLY_AS_OFTEN * max(counts)
    return next(candidate for candidate, count in zip(candidates, counts, strict=True) if count >= enough)


def is_seen(points_m: Floats) -> bool:
    return bool(np.isfinite(points_m).any())


def usual_length(vectors: Floats) -> float:
    return float(np.nanmedian(norm(vectors))) if is_seen(vectors) else np.nan


def usual_direction(vectors: Floats) -> Floats:
    mean = mean_present(vectors, axis=0)
    return np.asarray(mean / norm(mean))
