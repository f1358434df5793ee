"""Motion-capture markers, reduced to our joints."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from core_pkg import joints
from core_pkg.arrays import Floats

# Labels without side or punctuation, in order of preference. `A+B` is the mean of markers.
# They cover Plug-in Gait and its segment origins, CGM2, Helen Hayes, Rizzoli, CAST, OpenSim and OpenCap.
_HIP_CENTRE = "HJC HIPJC HJCSTUDY FEP FEMP"
_KNEE_CENTRE = (
    "KJC KNEEJC FEO FEMO KNE+KNM KNE+MKN KNE+MKNE KNEE+KNEEMEDIAL KNEE+MKNEE KNEELAT+KNEEMED FLE+FME LFC+MFC "
    "LE+ME LEPI+MEPI LEK+MEK LATKNEE+MEDKNEE"
)
_ANKLE_CENTRE = (
    "AJC ANKLEJC TIO ANK+MED ANK+MMA ANK+MANK ANKLE+ANKLEMEDIAL ANKLE+MANKLE ANKLELAT+ANKLEMED FAL+TAM "
    "LMAL+MMAL LM+MM LATANKLE+MEDANKLE"
)
_TROCHANTER = "GTR GT FTC TROC TRO GTRO TROCH"
_KNEE_SIDE = "KNE KNEE KNEELAT KNEELATERAL LATKNEE FLE LFC LE LEPI LEK LKN KNEEOUT"
_ANKLE_SIDE = "ANK ANKLE ANKLELAT ANKLELATERAL LATANKLE FAL LMAL LM LMA MAL ANKLEOUT"
_ASIS, _PSIS = "ASI ASIS IAS FWT WAISTFRONT", "PSI PSIS IPS BWT WAISTBACK"
_SACRUM = "SACR SACRUM SACRAL VSACRAL SAC VSAC"
_SIDED = {
    "Foot": "TOE MT2 FM2 SMH META2 MT1+MT5 FM1+FM5 FMH+VMH D1M+D5M META1+META5 TOEMED+TOELAT TOEIN+TOEOUT "
    "BIGTOE+SMALLTOE FOO FOOT TOES TOETIP BIGTOE MT5 FM5 5MET 5META MT1",
    "Shoulder": "SJC HUP SHO SHOULDER ACROMIUM ACROMION ACR SAE CAJ AC SHOULDERTOP",
    "Elbow": "EJC HUO EL+EM HLE+HME LELBOW+MELBOW ELB ELBOW EL HLE LELBOW ELBOWOUT",
    "Wrist": "WJC RAO WRA+WRB WL+WM RSP+USP WRISTMED+WRISTLAT LWRIST+MWRIST WRISTIN+WRISTOUT WRIST WRI WRA",
    "Hand": "FIN HM2 HAND HNO HANDOUT",
}
_CENTRAL = {
    "Head": "LFHD+RFHD+LBHD+RBHD LFHD+RBHD RFHD+LBHD LAH+RAH+LPH+RPH FRONTHEAD+REARHEAD HEAD TOPHEAD HEADTOP",
    "SpineShoulder": "C7+CLAV CV7+SJN C7+MAN T2+MAN C7+IJ",
    "Neck": "NECK",
}
# How far a centre lies inside its skin marker, as a share of the length from hip to knee.
_KNEE_INSET, _ANKLE_INSET, _HIP_INSET = 0.14, 0.10, 0.20


class _Markers:
    def __init__(self, labels: Sequence[str], points_m: Floats) -> None:
        self.points_m, self.columns = points_m, dict[str, int]()
        self.nothing = np.full((len(points_m), 3), np.nan)
        for column, label in enumerate(labels):
            bare = re.sub(r"^V_(?=[LR]\.)|_STUDY$", "", label.strip().upper())
            self.columns.setdefault(re.sub(r"[^A-Z0-9]", "", bare), column)

    def find(self, recipes: str, side: str = "") -> Floats:
        found = ([self._one(name, side) for name in recipe.split("+")] for recipe in recipes.split())
        whole = [self.points_m[:, columns].mean(axis=1) for columns in found if -1 not in columns]
        return _best(*whole, self.nothing)

    def _one(self, name: str, side: str) -> int:
        spellings = (side[:1] + name, side + name, name + side[:1], name + side)
        return next((self.columns[label] for label in spellings if label in self.columns), -1)


def joints_from_markers(labels: Sequence[str], points_m: Floats) -> Floats:
    """[time, marker, xyz] to [time, joint, xyz]. What the markers do not give is NaN."""
    markers = _Markers(labels, points_m)
    found = {name: markers.find(recipes) for name, recipes in _CENTRAL.items()}
    hips = _hips(markers)
    for side, hip, other_hip in zip(("Left", "Right"), hips, hips[::-1], strict=True):
        found |= {name + side: markers.find(recipes, side.upper()) for name, recipes in _SIDED.items()}
        knee, ankle = _knee_and_ankle(markers, side.upper(), hip, _unit(other_hip - hip))
        found |= {f"Hip{side}": hip, f"Knee{side}": knee, f"Ankle{side}": ankle}
    found["SpineBase"] = (hips[0] + hips[1]) / 2
    shoulders = (found["ShoulderLeft"] + found["ShoulderRight"]) / 2
    found["SpineShoulder"] = _best(found["SpineShoulder"], shoulders)
    found["SpineMid"] = (found["SpineBase"] + found["SpineShoulder"]) / 2
    found["Neck"] = _best(found["Neck"], (2 * found["SpineShoulder"] + found["Head"]) / 3)
    return np.stack([found.get(name, markers.nothing) for name in joints.NAMES], axis=1)


def _hips(markers: _Markers) -> list[Floats]:
    sides = ("LEFT", "RIGHT")
    back = _best(sum(markers.find(_PSIS, side) for side in sides) / np.float64(2), markers.find(_SACRUM))  # type: ignore[arg-type]
    regressed = _harrington(markers.find(_ASIS, "LEFT"), markers.find(_ASIS, "RIGHT"), back)
    skin = [markers.find(_TROCHANTER, side) for side in sides]
    inset = _unit(skin[1] - skin[0]) * _HIP_INSET * _length(skin[0] - markers.find(_KNEE_SIDE, "LEFT"))
    return [
        _best(
            markers.find(_HIP_CENTRE, side), regressed[i], skin[i] + sign * inset, markers.find("HIP", side)
        )
        for i, (side, sign) in enumerate(zip(sides, (1, -1), strict=True))
    ]


def _harrington(left_asis: Floats, right_asis: Floats, back: Floats) -> list[Floats]:
    """Hip centres from the pelvis's width and depth (Harrington et al., J Biomech 40:595, 2007)."""
    origin, leftward = (left_asis + right_asis) / 2, _unit(left_asis - right_asis)
    up = _unit(np.cross(origin - back, leftward))
    width_m, depth_m = _length(left_asis - right_asis), _length(origin - back)
    middle = origin - np.cross(leftward, up) * (0.24 * depth_m + 0.0099) - up * (0.30 * width_m + 0.0109)
    return [middle + sign * leftward * (0.33 * width_m + 0.0073) for sign in (1, -1)]


def _knee_and_ankle(markers: _Markers, side: str, hip: Floats, inward: Floats) -> tuple[Floats, Floats]:
    knee, ankle = markers.find(_KNEE_SIDE, side), markers.find(_ANKLE_SIDE, side)
    if np.array_equal(markers.find("HIP", side), hip, equal_nan=True):
        inset = np.zeros_like(hip)  # A pose estimator's `Hip`, `Knee` and `Ankle` are centres already.
    else:
        inset = inward * _length(knee - hip)
    return (
        _best(markers.find(_KNEE_CENTRE, side), knee + _KNEE_INSET * inset),
        _best(markers.find(_ANKLE_CENTRE, side), ankle + _ANKLE_INSET * inset),
    )


def _best(*candidates: Floats) -> Floats:
    """The first that is present nearly as often as any. Mixing them would put jumps into a joint."""
    counts = [np.isfinite(candidate[:, 0]).sum() for candidate in candidates]
    return next(c for c, count in zip(candidates, counts, strict=True) if count >= 0.95 * max(counts))


def _length(vectors: Floats) -> float:
    lengths = np.linalg.norm(vectors, axis=-1)
    return float(np.nanmedian(lengths)) if np.isfinite(lengths).any() else np.nan


def _unit(vectors: Floats) -> Floats:
    return np.asarray(vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-12))
