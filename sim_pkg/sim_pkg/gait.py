"""The settings of a walk, and the footfalls that follow from them."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np

from core_pkg.arrays import Floats
from core_pkg.schema import require
from sim_pkg.route import Route, wander

MAX_STEPS = 100_000
_RANGES = {
    "speed_m_s": (0, 3),
    "cadence_steps_min": (30, 240),
    "step_width_m": (0, 0.5),
    "length_asymmetry": (-0.8, 0.8),
    "time_asymmetry": (-0.4, 0.4),
    "variability": (0, 0.15),
    "stance": (0.52, 0.8),
    "height_m": (0.6, 2.3),
    "foot_clearance_m": (0, 0.3),
    "distance_m": (0.05, 50_000),
    "duration_s": (0.5, 30_000),
    "stand_s": (0, 3600),
    "laps": (1, 5000),
    "seed": (0, 2**63),
}


@dataclass(frozen=True)
class Walk:
    speed_m_s: float = 1.2  # 0 is stepping on the spot.
    cadence_steps_min: float = 110.0
    step_width_m: float = 0.11
    limp_side: Literal["left", "right"] = "left"
    length_asymmetry: float = 0.0  # That side's steps are shorter than the other's by this part of the mean,
    time_asymmetry: float = 0.0  # and last longer by this part.
    variability: float = 0.02  # SD over mean, of step length and of step time.
    stance: float = 0.62  # Part of a stride.
    height_m: float = 1.75
    foot_clearance_m: float = 0.02  # About 0.004 is a shuffle.
    toe_walking: bool = False
    first_side: Literal["left", "right"] = "left"
    start_m: tuple[float, float] = (0.0, 0.0)
    heading_deg: float = 0.0
    distance_m: float = 10.0  # Straight ahead, unless there are waypoints; or how far to wander.
    waypoints_m: tuple[tuple[float, float], ...] = ()
    wander_m: tuple[float, float, float, float] | None = None  # A rectangle: x, y, x, y.
    out_and_back: bool = False
    laps: int = 1  # Each further lap begins by walking back to the start.
    treadmill: bool = False
    duration_s: float = 30.0  # On a treadmill or on the spot.
    from_standing: bool = True  # Otherwise in full stride at time 0.
    stop: bool = True
    stand_s: float = 1.0  # Before the first foot lifts, and after the last lands.
    seed: int = 0

    def __post_init__(self) -> None:
        for name, (low, high) in _RANGES.items():
            require(low <= getattr(self, name) <= high, f"{name} must be between {low} and {high}")
        require({self.limp_side, self.first_side} <= {"left", "right"}, "a side is `left` or `right`")
        longest_m = self.step_m * (1 + abs(self.length_asymmetry) / 2)
        require(longest_m <= 0.65 * self.height_m, f"steps of {longest_m:.2f} m are too long for this height")
        require(self.speed_m_s == 0 or self.step_m >= 0.02, "steps must be 2 cm or longer, or the speed 0")
        if (area := self.wander_m) is not None:
            require(min(area[2] - area[0], area[3] - area[1]) >= 0.5, "wander_m must span 0.5 m in x and y")

    @property
    def step_s(self) -> float:
        return 60 / self.cadence_steps_min

    @property
    def step_m(self) -> float:
        return self.speed_m_s * self.step_s


@dataclass(frozen=True, eq=False)
class Plan:
    """A row per footfall, sides alternating. The first two are where the feet stand before they move."""

    route: Route
    signs: Floats  # 1 is left.
    progress_m: Floats
    left_m: Floats
    strikes_s: Floats
    offs_s: Floats
    end_s: float
    starts: bool
    stops: bool


def plan(walk: Walk, last_turn_rad: float = 0.0) -> Plan:
    rng = np.random.default_rng(walk.seed)
    timed = walk.treadmill or walk.speed_m_s == 0
    starts, stops = (wanted and not walk.treadmill for wanted in (walk.from_standing, walk.stop))
    route = _route(walk, rng, last_turn_rad)
    needed = walk.duration_s / walk.step_s if timed else route.length_m / walk.step_m
    signs = (1.0 if walk.first_side == "left" else -1.0) * (-1.0) ** np.arange(int(needed * 1.1) + 12)
    lengths_m, durations_s = _steps(walk, signs, rng, starts)
    progress_m, strikes_s = np.cumsum(lengths_m), np.cumsum(durations_s)
    if walk.treadmill:  # The belt holds the walker to its speed.
        progress_m = walk.speed_m_s * strikes_s + (lengths_m - walk.speed_m_s * durations_s) / 2
    if starts:
        strikes_s += walk.stand_s + 2 * (1 - walk.stance) * walk.step_s - strikes_s[2]
    else:
        progress_m, strikes_s = progress_m - progress_m[3] + 0.1 * walk.step_m, strikes_s - strikes_s[3]
        strikes_s -= 0.35 * walk.step_s
    goal = (strikes_s, walk.duration_s + walk.stand_s * starts) if timed else (progress_m, route.length_m)
    last = max(int(np.searchsorted(*goal)), 2 if starts else 4)
    if stops:
        _stop(progress_m, last, progress_m[last] if timed else route.length_m)
    keep = slice(last + (2 if stops else 4))
    signs, progress_m, strikes_s = signs[keep], progress_m[keep], strikes_s[keep]
    offs_s = np.r_[strikes_s[1:-1] + (2 * walk.stance - 1) * np.diff(strikes_s)[1:], np.inf, np.inf]
    left_m = signs * walk.step_width_m / 2 + rng.normal(0, 0.4 * walk.variability, len(signs))
    passed_s = (
        walk.duration_s if timed else np.interp(route.length_m + walk.step_m / 2, progress_m, strikes_s)
    )
    end_s = strikes_s[-1] + walk.stand_s if stops else passed_s
    if starts:
        offs_s[0] = walk.stand_s
    return Plan(route, signs, progress_m, left_m, strikes_s, offs_s, float(end_s), starts, stops)


def _steps(walk: Walk, signs: Floats, rng: np.random.Generator, starts: bool) -> tuple[Floats, Floats]:
    limping = signs * (0.5 if walk.limp_side == "left" else -0.5)
    scatter = 1 + walk.variability * rng.normal(size=(2, len(signs))).clip(-2.5, 2.5)
    lengths_m = walk.step_m * (1 - walk.length_asymmetry * limping) * scatter[0]
    durations_s = walk.step_s * (1 + walk.time_asymmetry * limping) * scatter[1]
    if starts:
        lengths_m[:4] *= [0, 0, 0.75, 0.93]
        durations_s[3] *= 1.08
    return lengths_m, durations_s


def _stop(progress_m: Floats, last: int, goal_m: float) -> None:
    """Shorten the last two steps to end on the goal, and bring the other foot alongside."""
    if last > 3:
        progress_m[last - 1] -= 0.4 * (progress_m[last] - goal_m)
    progress_m[last:] = goal_m


def _route(walk: Walk, rng: np.random.Generator, last_turn_rad: float) -> Route:
    start_m, heading = np.array(walk.start_m, float), np.radians(walk.heading_deg)
    ahead = np.array([np.cos(heading), np.sin(heading)])
    if walk.treadmill or walk.speed_m_s == 0:
        belt_m = 1.2 * walk.speed_m_s * walk.duration_s + 1
        return Route.through(np.array([start_m, start_m + belt_m * ahead]), max(walk.step_m, 0.3))
    if walk.wander_m is not None:
        points_m = wander(start_m, walk.wander_m, walk.distance_m, rng)
    else:
        points_m = np.array([start_m, *(walk.waypoints_m or [start_m + walk.distance_m * ahead])])
    if walk.out_and_back:
        points_m = np.vstack([points_m, points_m[-2::-1]])
    points_m = np.tile(points_m, (walk.laps, 1))
    legs_m = np.linalg.norm(np.diff(points_m, axis=0), axis=1)
    require(legs_m.max() > 0.01, "the waypoints lead nowhere")
    require(legs_m.sum() < MAX_STEPS * walk.step_m, f"a walk is limited to {MAX_STEPS} steps")
    return Route.through(points_m[np.r_[True, legs_m > 0.01]], walk.step_m, last_turn_rad)
