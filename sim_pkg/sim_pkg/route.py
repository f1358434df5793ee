"""The line that a walker follows, with its corners rounded and time to turn in them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from core_pkg.arrays import Bools, Floats

_SAMPLES_PER_STEP = 40
_MARGIN_STEPS = 6


@dataclass(frozen=True, eq=False)
class Route:
    """Progress is distance on the straights. In a corner some of it is spent on turning instead."""

    progress_m: Floats
    x_y_heading: Floats  # [3, sample]
    length_m: float
    turns_m: Floats  # [turn, from and to]

    @classmethod
    def through(cls, points_m: Floats, step_m: float, last_turn_rad: float = 0.0) -> Route:
        legs = np.diff(points_m, axis=0)
        lengths_m, headings = np.hypot(*legs.T), np.arctan2(legs[:, 1], legs[:, 0])
        turns = np.append(np.pi - (np.pi - np.diff(headings) + 1e-9) % (2 * np.pi), last_turn_rad)
        headings = headings[0] + np.append(0, np.cumsum(turns))
        pivots_m = 2 * step_m * (turns / np.pi) ** 2 + 1e-9
        knots_m = np.append(0, np.cumsum(np.column_stack([lengths_m, pivots_m])))
        corners = np.column_stack([np.repeat(points_m, 2, axis=0)[1:], np.repeat(headings, 2)[:-1]])
        progress_m, line = _rounded(knots_m, corners, step_m, stays=bool(last_turn_rad))
        spans_m = knots_m[1:].reshape(-1, 2)[np.abs(turns) > np.radians(10)]
        length_m = float(knots_m[-1]) + 0.7 * step_m * bool(last_turn_rad)  # Until the rounded turn is over.
        return cls(progress_m, line, length_m, spans_m + np.array([-0.5, 0.5]) * step_m)

    def at(self, progress_m: Floats, left_m: Floats | float = 0.0) -> tuple[Floats, Floats]:
        """Positions [n, xy] at `left_m` beside the line, and headings."""
        x, y, heading = (np.interp(progress_m, self.progress_m, values) for values in self.x_y_heading)
        return np.column_stack([x - left_m * np.sin(heading), y + left_m * np.cos(heading)]), heading

    def turning(self, from_m: Floats, to_m: Floats) -> Bools:
        return np.searchsorted(self.turns_m[:, 0], to_m) > np.searchsorted(self.turns_m[:, 1], from_m)


def _rounded(knots_m: Floats, corners: Floats, step_m: float, stays: bool) -> tuple[Floats, Floats]:
    margin_m = _MARGIN_STEPS * step_m
    before, after = (margin_m * np.array([np.cos(h), np.sin(h), 0]) for h in corners[[0, -1], 2])
    corners = np.vstack([corners[0] - before, corners, corners[-1] + after * (not stays)])
    knots_m = np.r_[-margin_m, knots_m, knots_m[-1] + margin_m]
    progress_m = np.arange(knots_m[0], knots_m[-1], step_m / _SAMPLES_PER_STEP)
    window = np.hanning(2 * _SAMPLES_PER_STEP + 1)
    line = [np.convolve(np.interp(progress_m, knots_m, v), window / window.sum(), "valid") for v in corners.T]
    return progress_m[_SAMPLES_PER_STEP:-_SAMPLES_PER_STEP], np.array(line)


def wander(start_m: Floats, area_m: tuple[float, ...], length_m: float, rng: np.random.Generator) -> Floats:
    """Random waypoints in the rectangle (x, y, x, y), each well away from the last."""
    low, high = np.array(area_m[:2]), np.array(area_m[2:])
    points = [start_m]
    while length_m > 0:
        options = rng.uniform(low, high, (3, 2))
        distances_m = np.linalg.norm(options - points[-1], axis=1)
        points.append(options[distances_m.argmax()])
        length_m -= distances_m.max()
    return np.array(points)
