"""Draw the picture of docs/methods.md from one real walk: python docs/images/signals.py WALK"""

import sys
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

import walkway
from core_pkg.signals import dot, slope
from core_pkg.skeletons import RATE_HZ
from gait_pkg.events.velocity import leg_angles_rad
from gait_pkg.legs import legs_of
from gait_pkg.results import SIDES, STRIKE

COLOURS = {"left": "#0072b2", "right": "#c55200"}  # As in the reports.


def main(path):
    person = walkway.analyze(path).people[0]
    legs, gait = legs_of(person.track), person.gait
    times_s, way = legs.times_s, legs.forward[len(legs.times_s) // 2]
    figure, (speeds, angles, places) = plt.subplots(3, sharex=True, figsize=(8, 7), layout="constrained")

    feet_m_s = dot(slope(legs.steady_ankles_m), legs.forward[:, None]) * RATE_HZ
    angles_deg = np.degrees(leg_angles_rad(legs))
    for index, side in enumerate(SIDES):
        speeds.plot(times_s, feet_m_s[:, index], color=COLOURS[side], label=f"{side} ankle")
        angles.plot(times_s, angles_deg[:, index], color=COLOURS[side])
        places.plot(times_s, (legs.ankles_m[:, index] - legs.pelvis_m[0]) @ way, color=COLOURS[side])
    speeds.plot(times_s, legs.speed_m_s, color="black", label="pelvis")
    places.plot(times_s, (legs.pelvis_m - legs.pelvis_m[0]) @ way, color="black")

    for index, first, last in zip(legs.swings.sides, legs.swings.firsts, legs.swings.lasts, strict=True):
        speeds.axvspan(times_s[first], times_s[last], color=COLOURS[SIDES[index]], alpha=0.12, linewidth=0)
    for event in gait.events:
        angle_deg = np.interp(event.time_s, times_s, angles_deg[:, SIDES.index(event.side)])
        angles.plot(event.time_s, angle_deg, "v" if event.kind == STRIKE else "^", color=COLOURS[event.side])
    for step in gait.steps:
        place_m = (step.position_m - legs.pelvis_m[0]) @ way
        label = f"{step.length_m:.2f} m" if step.used else step.reason.split()[0].replace("no", "first")
        places.plot(step.time_s, place_m, "o", color=COLOURS[step.side])
        places.annotate(label, (step.time_s, place_m), (-6, 6), textcoords="offset points", ha="right")

    speeds.set(title="Swings (shaded), between which this tracker's feet slide back", ylabel="Speed, m/s")
    angles.set(title="Strikes (▼) and foot offs (▲)", ylabel="Leg's angle, °")
    places.set(title="Footfalls, with each step's length", ylabel="Along the walk, m", xlabel="Time, s")
    places.margins(y=0.18)
    speeds.axhline(0, color="grey", linewidth=0.5)
    figure.legend(loc="outside upper center", ncols=3, frameon=False)
    figure.savefig(Path(__file__).with_suffix(".png"), dpi=100)


if __name__ == "__main__":
    main(sys.argv[1])
