"""Joint names as people spell them, and the orders in which programs list joints."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from core_pkg import joints
from core_pkg.arrays import Ints

_SIDED = (
    "HandTip",
    "Shoulder",
    "Clavicle",
    "Elbow",
    "Wrist",
    "Thumb",
    "Ankle",
    "Hand",
    "Knee",
    "Foot",
    "Hip",
    "Eye",
    "Ear",
)
_CENTRAL = {
    "SpineShoulder": "spine_?shoulder|shoulder_?cent(?:er|re)|cent(?:er|re)_?shoulder|shoulder_?spine",
    "SpineBase": "spine_?base|base_?spine|hip_?cent(?:er|re)|cent(?:er|re)_?hip|mid_?hip|pelvis",
    "SpineChest": "spine_?chest",
    "SpineMid": "spine_?mid(?:dle)?|mid_?spine|spine_?nav[ea]l|spine|torso",
    "Neck": "neck",
    "Head": "head(?!er|ing)",
    "Nose": "nose",
}
_PART = "(?P<part>{})".format("|".join(_SIDED).lower().replace("handtip", "hand_?tip"))
_SIDED_FORMS = [
    re.compile(form)
    for form in (
        rf"{_PART}_?(?P<side>left|right)",
        rf"(?P<side>left|right)_?{_PART}",
        rf"(?<![a-z])(?P<side>[lr])_?{_PART}",
        rf"{_PART}_?(?P<side>[lr])(?=[xyz]?(?![a-z]))",
    )
]

_KINECT_V1 = ("SpineBase", "SpineMid", "SpineShoulder", *joints.NAMES[3:20])
_ARM = ("Clavicle", "Shoulder", "Elbow", "Wrist", "Hand", "HandTip", "Thumb")
_LEG = ("Hip", "Knee", "Ankle", "Foot")


def _both(*parts: str) -> tuple[str, ...]:
    return tuple(part + side for side in ("Left", "Right") for part in parts)


def _azure(arm: tuple[str, ...]) -> tuple[str, ...]:
    trunk = ("SpineBase", "SpineMid", "SpineChest", "Neck")
    return (*trunk, *_both(*arm), *_both(*_LEG), "Head", "Nose", *_both("Eye", "Ear"))


def _alphabetical(names: Iterable[str], **spelled: str) -> tuple[str, ...]:
    return tuple(sorted(names, key=lambda name: str(spelled.get(name, name)).lower()))


ORDERS: dict[str, tuple[str, ...]] = {
    "kinect_v2": joints.NAMES,
    "kinect_v1": _KINECT_V1,
    "azure": _azure(_ARM),
    "azure_26": _azure(_ARM[:4]),  # Before version 0.9.4 of the tracker.
    "kinect_v2_21": joints.NAMES[:21],
    "kinect_v2_by_limb": (
        *("SpineBase", "SpineMid", "SpineShoulder", "Neck", "Head"),
        *_both(*_ARM[1:]),
        *_both(*_LEG),
    ),
    "openni": ("Head", "SpineShoulder", "SpineMid", *_both("Shoulder", "Elbow", "Hand"), *_both(*_LEG[:3])),
    "kinect_v2_alphabetical": _alphabetical(joints.NAMES),
    "kinect_v1_alphabetical": _alphabetical(
        _KINECT_V1, SpineBase="HipCenter", SpineMid="Spine", SpineShoulder="ShoulderCenter"
    ),
    "azure_alphabetical": _alphabetical(_azure(_ARM), SpineBase="Pelvis"),
}


def _order(text: str) -> tuple[str, ...]:
    """`-` is a point that we have no joint for, and `Hip*` is the left one and then the right."""
    names = [name for word in text.split() for name in (_both(word[:-1]) if word[-1] == "*" else [word])]
    return tuple(name.strip("-") for name in names)


_LEFT_ARM, _RIGHT_ARM = "ShoulderLeft ElbowLeft WristLeft", "ShoulderRight ElbowRight WristRight"
_LEFT_LEG, _RIGHT_LEG = "HipLeft KneeLeft AnkleLeft", "HipRight KneeRight AnkleRight"
# The orders of pose estimators. They are short, so they are not searched for amid a table's other columns.
POSE_ORDERS = {
    "h36m": _order(
        f"SpineBase {_RIGHT_LEG} {_LEFT_LEG} SpineMid SpineShoulder - Head {_LEFT_ARM} {_RIGHT_ARM}"
    ),
    "h36m_32": _order(
        f"SpineBase {_RIGHT_LEG} FootRight - {_LEFT_LEG} FootLeft - - SpineMid SpineShoulder - Head "
        f"- {_LEFT_ARM} - - - - - {_RIGHT_ARM} - - - -"
    ),
    "coco": _order("Nose Eye* Ear* Shoulder* Elbow* Wrist* Hip* Knee* Ankle*"),
    "mediapipe": _order(
        "Nose - - - - - - Ear* - - Shoulder* Elbow* Wrist* - - Hand* - - Hip* Knee* Ankle* - - Foot*"
    ),
    "openpose_18": _order(
        f"Nose SpineShoulder {_RIGHT_ARM} {_LEFT_ARM} {_RIGHT_LEG} {_LEFT_LEG} - - EarRight EarLeft"
    ),
    "openpose_25": _order(
        f"Nose SpineShoulder {_RIGHT_ARM} {_LEFT_ARM} SpineBase {_RIGHT_LEG} {_LEFT_LEG} "
        "- - EarRight EarLeft FootLeft - - FootRight - -"
    ),
}
ALL_ORDERS = ORDERS | POSE_ORDERS


@dataclass(frozen=True)
class Label:
    """A column's name, taken apart: `Kinect(x) HipLeft` is the x of HipLeft in the group `kinect`."""

    joint: str
    field: str  # x, y, z, w, state, or empty.
    group: str
    unit: str


_NOISE = re.compile(
    r"k4abt|joint_?(type)?s?|nui_skeleton|pos(ition)?s?(?![a-w])|coord(inate)?s?|unnamed_\d+_level_\d"
)
_SHORT_SHOULDER = re.compile(r"should(?!er)")
_STATE = re.compile(r"track|state|status|conf|inferred|^(c|s|t|ts)$")
_UNITS = {"m": "m", "meters": "m", "metres": "m", "cm": "cm", "mm": "mm", "in": "in", "inches": "in"}


@lru_cache(maxsize=4096)
def parse_label(text: str) -> Label | None:
    joint, rest = _find_joint(re.sub(r"[\W_]+", "_", _SHORT_SHOULDER.sub("shoulder", text[:200].lower())))
    if not joint:
        return None
    words = [word for word in _NOISE.sub("_", rest).split("_") if word]
    unit = next((_UNITS[word] for word in words if word in _UNITS), "")
    words = [word for word in words if word not in _UNITS]
    for pattern in ("()([xyzw])()", r"(\w*)([xyzw])(\d*)", "()([xyzw])(.+)"):
        for i, word in enumerate(words):
            if found := re.fullmatch(pattern, word):
                if len(word) > 1 and any(_STATE.search(w) for w in words) and "tracker" not in rest:
                    break
                others = [*words[:i], found[1], found[3], *words[i + 1 :]]
                return Label(joint, found[2], " ".join(filter(None, others)), unit)
    others = [word for word in words if not _STATE.search(word)]
    return Label(joint, "state" * (others != words), " ".join(others), unit)


def _find_joint(text: str) -> tuple[str, str]:
    for name, form in _CENTRAL.items():
        if found := re.search(form, text):
            return name, f"{text[: found.start()]}_{text[found.end() :]}"
    for sided in _SIDED_FORMS:
        if found := sided.search(text):
            part = next(part for part in _SIDED if part.lower() == found["part"].replace("_", ""))
            side = "Left" if found["side"][0] == "l" else "Right"
            return part + side, f"{text[: found.start()]}_{text[found.end() :]}"
    return "", text


def listed_joints(texts: Iterable[str]) -> tuple[str, ...]:
    """The joints that the texts name, each once, in order."""
    return tuple(dict.fromkeys(label.joint for text in texts if (label := parse_label(text))))


@lru_cache(maxsize=256)
def sources(names: tuple[str, ...]) -> Ints:
    """[joint, 2]: the two of `names` whose mean is each of our joints, or -1."""
    at = {name: i for i, name in enumerate(names)}
    between = {"SpineShoulder": _both("Clavicle"), "SpineBase": _both("Hip"), "Head": _both("Ear")}
    pairs = [(name, name) if name in at else between.get(name, (name, name)) for name in joints.NAMES]
    return np.array([(at[a], at[b]) if a in at and b in at else (-1, -1) for a, b in pairs])
