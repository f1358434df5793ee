"""A foot that rocks over its heel, lies flat, rolls off its toes and swings to the next footfall."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from core_pkg.arrays import Floats, Ints
from sim_pkg.motion import hermite

# As parts of body height, from the ankle.
ANKLE_HEIGHT, BALL_AHEAD, BALL_BELOW, _HEEL_BACK, _TOES = 0.043, 0.08, 0.033, 0.029, 0.03
_TOES_BEND = 0.45  # The pitch at which the ball leaves the floor.
_LANDING, _ROLLING = 0.18, 0.68  # Durations, as parts of a step's.
_INSTANT_S = 1e-4


@dataclass(frozen=True, eq=False)
class Foot:
    """Arrays have a row per footfall. Pitch is positive with the toes down."""

    strikes_s: Floats
    offs_s: Floats
    places_m: Floats  # [footfall, xy]
    headings: Floats
    strike_pitches: Floats
    off_pitches: Floats
    rest_pitch: float
    step_s: float
    clearance_m: float
    height_m: float

    def at(self, times_s: Floats) -> Floats:
        """[time, (ankle x, y, z, heading, pitch)]"""
        index = np.searchsorted(self.strikes_s, times_s, "right") - 1
        state = self._stance(index, times_s)
        if (swinging := times_s > self.offs_s[index]).any():
            state[swinging] = self._swing(index[swinging], times_s[swinging])
        return state

    def _stance(self, index: Ints, times_s: Floats) -> Floats:
        landing = np.maximum(1 - (times_s - self.strikes_s[index]) / (_LANDING * self.step_s), 0)
        rolling = np.clip(1 - (self.offs_s[index] - times_s) / (_ROLLING * self.step_s), 0, 1)
        pitch = (
            self.rest_pitch + self.strike_pitches[index] * landing**2 + self.off_pitches[index] * rolling**2.8
        )
        ahead_m, up_m = self._rocked(pitch)
        ahead_m = ahead_m - self._rocked(np.array(self.rest_pitch))[0]
        heading, (x, y) = self.headings[index], self.places_m[index].T
        ankle = x + ahead_m * np.cos(heading), y + ahead_m * np.sin(heading), up_m
        return np.column_stack([*ankle, heading, pitch])

    def _rocked(self, pitch: Floats) -> tuple[Floats, Floats]:
        """How far forward and how high the ankle is. The foot pivots on its heel, its ball, then its toes."""
        ahead = np.where(pitch > 0, BALL_AHEAD, -_HEEL_BACK)
        below = np.where(pitch > 0, BALL_BELOW, ANKLE_HEIGHT)
        cos, sin, toes = np.cos(pitch), np.sin(pitch), 1.3 * np.maximum(pitch - _TOES_BEND, 0) ** 1.5
        forward = ahead * (1 - cos) + below * sin + _TOES * (1 - np.cos(toes))
        up = ANKLE_HEIGHT + ahead * sin - below * (1 - cos) + _TOES * np.sin(toes)
        return forward * self.height_m, up * self.height_m

    def _swing(self, index: Ints, times_s: Floats) -> Floats:
        off_s, strike_s = self.offs_s[index], self.strikes_s[index + 1]
        start, end = self._stance(index, off_s), self._stance(index + 1, strike_s)
        scale = (strike_s - off_s)[:, None] / _INSTANT_S
        leave = (start - self._stance(index, off_s - _INSTANT_S)) * scale * [1, 1, 0.5, 1, 0.1]
        arrive = (self._stance(index + 1, strike_s + _INSTANT_S) - end) * scale * [1, 1, 1, 1, 0.2]
        part = (times_s - off_s) / (strike_s - off_s)
        state = hermite(part[:, None], start, end, leave, arrive)
        early = part + 0.9 * part**2 * (1 - part)  # The foot is low well before it lands.
        state[:, 2] = hermite(early, start[:, 2], end[:, 2], leave[:, 2], arrive[:, 2])
        lift_m = self.clearance_m * np.sin(np.pi * part) ** 2
        state[:, 2] = np.maximum(state[:, 2], self._rocked(state[:, 4])[1]) + lift_m
        return state
