"""Virtual people whose every footfall is known: `walk(Walk(...))`, and other things that people do."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from core_pkg.arrays import Floats
from core_pkg.recording import Event
from core_pkg.schema import require
from sim_pkg.figure import Crouch, Figure
from sim_pkg.gait import Plan, Walk, plan
from sim_pkg.motion import Footfall, Motion, Step, ease

__all__ = ["Footfall", "Motion", "Step", "Walk", "squat", "stand", "step_on_spot", "timed_up_and_go", "walk"]

_DEFAULT = Walk()
_SIDES = {1: "left", -1: "right"}


def walk(settings: Walk = _DEFAULT) -> Motion:
    """The motion starts at time 0. Its phases are the turns: `turn1`, `turn2` and so on."""
    planned = plan(settings)
    return _motion(planned, Figure(settings, planned))


def stand(settings: Walk = _DEFAULT, duration_s: float = 10.0) -> Motion:
    """Quiet standing at the start, with a little sway."""

    def sway(times_s: Floats) -> tuple[Floats, Floats, Floats]:
        return 0.003 * np.sin(1.3 * times_s), 0 * times_s, 0.01 * np.sin(0.7 * times_s)

    return _in_place(settings, duration_s, sway)


def squat(settings: Walk = _DEFAULT, duration_s: float = 10.0, period_s: float = 2.5) -> Motion:
    def crouch(times_s: Floats) -> tuple[Floats, Floats, Floats]:
        depth = np.sin(np.pi * times_s / period_s) ** 2
        return 0.1 * depth, 0.2 * depth, 0.7 * depth

    return _in_place(settings, duration_s, crouch)


def step_on_spot(settings: Walk = _DEFAULT, duration_s: float = 10.0) -> Motion:
    """Its events are true foot contacts, but it has no steps."""
    lift_m = 0.07 * settings.height_m
    return replace(
        walk(replace(settings, speed_m_s=0, duration_s=duration_s, foot_clearance_m=lift_m)), steps=()
    )


def timed_up_and_go(
    settings: Walk = _DEFAULT, distance_m: float = 3.0, rise_s: float = 1.3, sit_s: float = 1.6
) -> Motion:
    """Seated for `stand_s`, feet at the start. Phases: rise, walk_out, turn, walk_back, turn_to_sit, sit."""
    require(settings.speed_m_s > 0 and min(rise_s, sit_s) > 0, "speed, rise_s and sit_s must be above 0")
    seated_s, risen_s = settings.stand_s, settings.stand_s + rise_s
    course = Walk(distance_m=distance_m, out_and_back=True, stand_s=risen_s)
    kept = ("distance_m", "out_and_back", "stand_s", "waypoints_m", "wander_m", "laps", "treadmill", "stop")
    settings = replace(settings, from_standing=True, **{name: getattr(course, name) for name in kept})
    planned = plan(settings, last_turn_rad=np.pi)
    turned_s = float(planned.strikes_s[-1])

    def crouch(times_s: Floats) -> tuple[Floats, Floats, Floats]:
        seated = np.clip(np.maximum((risen_s - times_s) / rise_s, (times_s - turned_s) / sit_s), 0, 1)
        return 0.19 * ease(seated), 0.21 * ease(seated / 0.75), 0.65 * np.sin(np.pi * seated**1.3) ** 2

    planned = replace(planned, end_s=turned_s + sit_s + seated_s)
    motion = _motion(planned, Figure(settings, planned, crouch))
    edges_s = (
        seated_s,
        risen_s,
        *motion.phases["turn1"],
        motion.phases["turn2"][0],
        turned_s,
        turned_s + sit_s,
    )
    names = ("rise", "walk_out", "turn", "walk_back", "turn_to_sit", "sit")
    return replace(motion, phases={name: (edges_s[i], edges_s[i + 1]) for i, name in enumerate(names)})


def _in_place(settings: Walk, duration_s: float, crouch: Crouch) -> Motion:
    settings = replace(settings, from_standing=True, treadmill=False, stand_s=0)
    planned = plan(settings)
    never_s = duration_s + 10
    waiting = replace(planned, strikes_s=planned.strikes_s + never_s, offs_s=planned.offs_s + never_s)
    return Motion(Figure(settings, waiting, crouch), 0.0, duration_s)


def _motion(planned: Plan, figure: Figure) -> Motion:
    strikes_s = np.r_[-np.inf, -np.inf, planned.strikes_s[2:]]
    places_m = planned.route.at(planned.progress_m, planned.left_m)[0]
    rows = zip(strikes_s.tolist(), planned.offs_s.tolist(), planned.signs, places_m.tolist(), strict=True)
    footfalls = [Footfall(strike_s, off_s, _SIDES[sign], (x, y)) for strike_s, off_s, sign, (x, y) in rows]
    events = [Event(f.strike_s, f.side, "foot_strike") for f in footfalls]
    events += [Event(f.off_s, f.side, "foot_off") for f in footfalls]
    times_s = np.arange(0, planned.end_s, 0.02)
    turns_s = np.interp(planned.route.turns_m, figure.progress_m(times_s), times_s).tolist()
    return Motion(
        figure,
        0.0,
        planned.end_s,
        tuple(sorted((e for e in events if 0 <= e.time_s <= planned.end_s), key=lambda e: e.time_s)),
        tuple(f for f in footfalls if f.off_s >= 0 and f.strike_s <= planned.end_s),
        tuple(step for step in _steps(planned, places_m) if 0 <= step.time_s <= planned.end_s),
        {f"turn{i}": (start_s, end_s) for i, (start_s, end_s) in enumerate(turns_s, 1)},
    )


def _steps(planned: Plan, places_m: Floats) -> list[Step]:
    before_m, after_m = planned.progress_m[1:-1], planned.progress_m[2:]
    heading = planned.route.at((before_m + after_m) / 2)[1]
    moves = (np.diff(places_m[1:], axis=0) @ np.array([1, 1j])) * np.exp(-1j * heading)
    durations_s = np.diff(planned.strikes_s[1:])
    steady = ~planned.route.turning(
        before_m - 0.6 * (after_m - before_m), after_m + 0.6 * (after_m - before_m)
    )
    if planned.starts:
        steady[:2], durations_s[0] = False, np.nan
    if planned.stops:
        steady[-3:] = False
    rows = zip(planned.strikes_s[2:], planned.signs[2:], moves, durations_s, steady, strict=True)
    return [
        Step(
            float(time_s), _SIDES[sign], float(move.real), float(sign * move.imag), float(lasted_s), bool(ok)
        )
        for time_s, sign, move, lasted_s, ok in rows
    ]
