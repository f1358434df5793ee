"""A body that moves over planned footfalls."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from core_pkg.arrays import Floats
from sim_pkg import body
from sim_pkg.feet import ANKLE_HEIGHT, BALL_AHEAD, Foot
from sim_pkg.gait import Plan, Walk
from sim_pkg.motion import spline

# Times to how far the pelvis is back and down, as parts of body height, and how far the trunk leans.
Crouch = Callable[[Floats], tuple[Floats, Floats, Floats]]
_TOE_WALKING_PITCH = 0.4
_BEHIND = 0.46  # At a strike the pelvis is this part of the step behind the new footfall.


class Figure:
    def __init__(self, walk: Walk, plan: Plan, crouch: Crouch | None = None) -> None:
        self._walk, self._plan, self._crouch = walk, plan, crouch
        self._rest_pitch = _TOE_WALKING_PITCH * walk.toe_walking
        places_m, headings = plan.route.at(plan.progress_m, plan.left_m)
        centres_m = plan.route.at(plan.progress_m)[0]
        steps_m = np.r_[0, np.linalg.norm(np.diff(centres_m, axis=0), axis=1)]
        self._vigour = np.minimum(steps_m / (0.38 * walk.height_m), 1.4)
        self._feet = [self._foot(sign, places_m, headings) for sign in (1, -1)]
        knots_s = np.r_[plan.offs_s[0] - 0.5 * walk.step_s, plan.strikes_s[2:]]
        pelvis_m = plan.progress_m[1:] - _BEHIND * np.diff(plan.progress_m)
        if plan.stops:
            pelvis_m[-1] -= 0.1 * steps_m[-2]
        knots_s = np.r_[knots_s, knots_s[-1] + 0.7 * walk.step_s]
        self.progress_m = spline(knots_s, np.r_[pelvis_m, plan.progress_m[-1]])
        self._pace = spline(knots_s, np.r_[0, self._vigour[2:], 0])
        self._stepping = spline(knots_s, np.r_[0, np.ones(len(knots_s) - 2), 0])

    def __call__(self, times_s: Floats) -> Floats:
        walk, strikes_s = self._walk, self._plan.strikes_s
        phase = np.pi * np.interp(times_s, strikes_s, np.arange(len(strikes_s)))
        pace, stepping = self._pace(times_s), self._stepping(times_s)
        back, down, lean = self._crouch(times_s) if self._crouch else (0.0, 0.0, 0.0)
        on_left = self._plan.signs[0] * stepping * np.sin(phase - 0.2)
        surge_m = 0.005 * walk.height_m * pace * np.sin(2 * phase - 0.5)
        ground_m, heading = self._plan.route.at(
            self.progress_m(times_s) + surge_m, (0.008 + 0.12 * walk.step_width_m) * on_left
        )
        ground_m -= (back * walk.height_m * np.array([np.cos(heading), np.sin(heading)])).T
        bob = 0.022 * pace**2 * (1 + np.cos(2 * phase - 0.5)) / 2
        tall = body.THIGH + body.SHANK + ANKLE_HEIGHT - 0.004 + 0.9 * BALL_AHEAD * np.sin(self._rest_pitch)
        limp = (abs(walk.length_asymmetry) + abs(walk.time_asymmetry)) * (
            1 if walk.limp_side == "left" else -1
        )
        posture = body.Posture(
            np.column_stack([ground_m, walk.height_m * (tall - bob - down)]),
            heading,
            0.05 * pace + lean,
            0.02 * on_left + 0.15 * limp * stepping,
            0.06 * self._plan.signs[0] * pace * np.sin(phase + 0.5),
            (self._feet[0].at(times_s), self._feet[1].at(times_s)),
        )
        return body.skeleton(posture, walk.height_m) - self._belt_m(times_s)

    def _belt_m(self, times_s: Floats) -> Floats | float:
        if not self._walk.treadmill:
            return 0.0
        heading = np.radians(self._walk.heading_deg)
        return np.outer(self._walk.speed_m_s * times_s, [np.cos(heading), np.sin(heading), 0])[:, None]

    def _foot(self, sign: int, places_m: Floats, headings: Floats) -> Foot:
        walk, plan, own = self._walk, self._plan, self._plan.signs == sign
        roll = self._vigour * min(1.0, 0.3 + 35 * walk.foot_clearance_m)
        strike_pitches = np.minimum(roll, 1.15) * (0.12 if walk.toe_walking else -0.35)
        off_pitches = np.clip(np.r_[roll[1:], 0], 0.15, 1.2) * (1.15 - self._rest_pitch)
        return Foot(
            np.r_[-np.inf, plan.strikes_s[own][1:]],
            plan.offs_s[own],
            places_m[own],
            headings[own] + 0.1 * sign,  # Toes point outwards.
            strike_pitches[own],
            off_pitches[own],
            self._rest_pitch,
            walk.step_s,
            walk.foot_clearance_m,
            walk.height_m,
        )
