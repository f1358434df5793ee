"""Skin markers, reduced to the centres of our joints. Every point is [time, xyz]."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from core_pkg import joints
from core_pkg.arrays import Floats
from core_pkg.signals import dot, mean_present, unit
from formats_pkg.markers.labels import LEFT, RIGHT, Landmark
from formats_pkg.markers.points import Points, best, is_seen, usual_direction, usual_length

# Each joint's landmarks, in order of preference.
_HIP = "hip_centre femur_top"
_KNEE = "knee_centre femur_end knee_outer+knee_inner"
_ANKLE = "ankle_centre tibia_end ankle_outer+ankle_inner"
_FOOT = (
    "toe second_metatarsal first_metatarsal+fifth_metatarsal big_toe+small_toe foot big_toe "
    "fifth_metatarsal first_metatarsal small_toe"
)
_ARM = {
    "Shoulder": "shoulder_centre shoulder",
    "Elbow": "elbow_centre elbow_outer+elbow_inner elbow_outer",
    "Wrist": "wrist_centre wrist_outer+wrist_inner wrist_outer",
    "Hand": "hand hand_end",
}
_LOWEST = f"{_ANKLE} ankle_outer heel {_FOOT}"

# How far a centre lies inside its skin marker, as a share of the thigh's length.
_HIP_INSET, _KNEE_INSET, _ANKLE_INSET = 0.20, 0.14, 0.10
_THIGH_OF_LEG = 0.5
# Without a whole pelvis, as shares of the height of its markers above the feet.
_HIP_DROP, _HIP_HALF_WIDTH = 0.09, 0.09
# Where the ankle lies from the heel marker, as shares of the distance to the forefoot's.
_ANKLE_AHEAD, _ANKLE_ABOVE = 0.25, 0.2


@dataclass(frozen=True, eq=False)
class Centres:
    positions_m: Floats  # [time, joint, xyz]; NaN for what the markers do not give.
    stand_ins: tuple[str, ...]  # What took the place of a missing marker, in words.


def joints_from_markers(landmarks: Sequence[Landmark | None], points_m: Floats) -> Centres:
    """`points_m` is [time, marker, xyz], in axes of either hand."""
    points, stand_ins = Points(landmarks, points_m), list[str]()
    found = _pelvis(points, stand_ins)
    leftward = unit(found["HipLeft"] - found["HipRight"])
    for side, inward in ((LEFT, -leftward), (RIGHT, leftward)):
        found |= {name + side: points.find(choices, side) for name, choices in _ARM.items()}
        hip = best(found[f"Hip{side}"], found["SpineBase"])
        found[f"Knee{side}"], ankle = _knee_and_ankle(points, side, hip, inward)
        found[f"Foot{side}"] = points.find(_FOOT, side)
        found[f"Ankle{side}"] = ankle if is_seen(ankle) else _ankle_from_foot(points, side, hip, stand_ins)
    found |= _trunk(points, found)
    positions_m = np.stack([found.get(name, points.nothing) for name in joints.NAMES], axis=1)
    return Centres(positions_m, tuple(dict.fromkeys(stand_ins)))


def _pelvis(points: Points, stand_ins: list[str]) -> dict[str, Floats]:
    feet = best(points.find(_LOWEST, LEFT), points.find(_LOWEST, RIGHT))
    regressed, inside = _hips_by_regression(points, feet), _hips_inside_trochanters(points, feet)
    left, right = (
        best(points.find(_HIP, side), regressed[index], inside[index], points.find("hip", side))
        for index, side in enumerate((LEFT, RIGHT))
    )
    if not is_seen(left - right):
        left, right = _hips_below_a_pair(points, feet)
        if is_seen(left):
            stand_ins.append("the hips were placed below one pair of pelvis markers")
    centre: Floats = (left + right) / 2
    if not is_seen(centre):
        centre = points.find("pelvis sacrum")
        stand_ins.append("one marker stands in for the pelvis")
    return {"HipLeft": left, "HipRight": right, "SpineBase": centre}


def _hips_by_regression(points: Points, feet: Floats) -> tuple[Floats, Floats]:
    """From the pelvis's width and depth (Harrington et al., J Biomech 40:595, 2007)."""
    across = points.find("asis", LEFT) - points.find("asis", RIGHT)
    front = points.between_sides("asis")
    back = best(points.between_sides("psis"), points.find("sacrum"))
    leftward = unit(across)
    up = unit(np.cross(front - back, leftward))
    forward = np.cross(leftward, up)
    if mean_present(dot(up, front - feet), axis=0) < 0:  # The axes are left-handed.
        up = -up
    width_m, depth_m = usual_length(across), usual_length(front - back)
    middle = front - forward * (0.24 * depth_m + 0.0099) - up * (0.30 * width_m + 0.0109)
    aside = leftward * (0.33 * width_m + 0.0073)
    return middle + aside, middle - aside


def _hips_inside_trochanters(points: Points, feet: Floats) -> tuple[Floats, Floats]:
    left, right = points.find("trochanter", LEFT), points.find("trochanter", RIGHT)
    thigh_m = _thigh_m(left, points.find("knee_outer", LEFT), feet)
    inset = unit(right - left) * _HIP_INSET * thigh_m
    return left + inset, right - inset


def _hips_below_a_pair(points: Points, feet: Floats) -> tuple[Floats, Floats]:
    choices = "iliac_crest asis psis"
    middle = points.between_sides(choices)
    height_m = usual_length(middle - feet)
    centre = middle - usual_direction(middle - feet) * _HIP_DROP * height_m
    aside = unit(points.find(choices, LEFT) - middle) * _HIP_HALF_WIDTH * height_m
    return centre + aside, centre - aside


def _thigh_m(hip: Floats, knee: Floats, foot: Floats) -> float:
    return usual_length(hip - knee) if is_seen(hip - knee) else _THIGH_OF_LEG * usual_length(hip - foot)


def _knee_and_ankle(points: Points, side: str, hip: Floats, inward: Floats) -> tuple[Floats, Floats]:
    knee, ankle = points.find("knee_outer", side), points.find("ankle_outer", side)
    # A pose estimator's `Hip`, `Knee` and `Ankle` are centres already.
    are_centres = np.array_equal(points.find("hip", side), hip, equal_nan=True)
    inset = np.zeros_like(hip) if are_centres or not is_seen(inward) else inward * _thigh_m(hip, knee, ankle)
    return (
        best(points.find(_KNEE, side), knee + _KNEE_INSET * inset),
        best(points.find(_ANKLE, side), ankle + _ANKLE_INSET * inset),
    )


def _ankle_from_foot(points: Points, side: str, hip: Floats, stand_ins: list[str]) -> Floats:
    heel, forefoot = points.find("heel", side), points.find(_FOOT, side)
    sole = forefoot - heel
    if not is_seen(sole):
        stand_ins.append(f"the {'heel' if is_seen(heel) else 'toe'} markers stand in for the ankles")
        return best(heel, forefoot)
    stand_ins.append("the ankles were placed between the heel and toe markers")
    up, along = usual_direction(hip - heel), unit(sole)
    instep = unit(up - along * dot(along, up)[:, None])  # Square to the sole, so that it turns with the foot.
    return heel + _ANKLE_AHEAD * sole + _ANKLE_ABOVE * usual_length(sole) * instep


def _trunk(points: Points, found: dict[str, Floats]) -> dict[str, Floats]:
    shoulders = (found["ShoulderLeft"] + found["ShoulderRight"]) / 2
    top = best(points.find("neck_back+neck_front"), shoulders)
    head = best(
        points.between_sides("head_front+head_back"),
        (points.find("head_front", LEFT) + points.find("head_back", RIGHT)) / 2,
        (points.find("head_front", RIGHT) + points.find("head_back", LEFT)) / 2,
        points.find("forehead+occiput"),
        points.between_sides("head_front"),
        points.find("head"),
    )
    return {
        "SpineShoulder": top,
        "SpineMid": (found["SpineBase"] + top) / 2,
        "Neck": best(points.find("neck"), (2 * top + head) / 3),
        "Head": head,
    }
