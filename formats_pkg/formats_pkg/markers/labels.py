"""A marker's label as a side and a landmark, however it is spelled."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

LEFT, RIGHT, MIDDLE = "Left", "Right", ""

_OUTER = "LAT|LATERAL|OUT|OUTER|EXT|L"
_INNER = "MED|MEDIAL|IN|INNER|INT|M"
_FRONT = "F|FRONT|ANT|ANTERIOR"
_BACK = "B|BK|BACK|REAR|POST|POSTERIOR"
_CENTRE = "JC|JOINT|CENTER|CENTRE|JOINTCENTER|JOINTCENTRE"
_KNEE = "KNE|KNEE|KN|EPI|EPIC|EPICONDYLE|CON|COND|CONDYLE|FEMEPI|FEMORALEPICONDYLE|FEMORALCONDYLE"
_ANKLE = "ANK|ANKL|ANKLE|MAL|MALL|MALLEOLUS|MALLEOLI"
_WAIST = "HIP|WAIST|WT|PELVIS"
_HEAD = "HD|HEAD"
_METATARSAL = "MT|MTH|MTP|MH|MET|META|METHEAD|METATARSAL|METATARSALHEAD|FM|FOREFOOT|TOE"
_FOREFOOT = "TOE|FOOT|FOREFOOT|MET|META"
_WRIST = "WRIST|WRI|WR|W"
_ELBOW = "ELBOW|ELB"


def _both(part: str, qualifier: str) -> str:
    """The part with its qualifier before or after it."""
    return f"({part})({qualifier})|({qualifier})({part})"


# Patterns for a label in capitals, without its side and punctuation. The short ones are those of Plug-in
# Gait, CGM2, Davis, CAST, IOR, the Human Body Model and OpenSim's examples.
_SIDED = {
    "hip_centre": f"HJC|HIP({_CENTRE})",
    "femur_top": "FEP|FEMP",
    "hip": "HIP",
    "asis": f"ASI|ASIS|IAS|EIAS|SIAS|{_both(_WAIST, _FRONT)}",
    "psis": f"PSI|PSIS|IPS|EIPS|SIPS|{_both(_WAIST, _BACK)}",
    "iliac_crest": "IC|ICT|ILCR|ILIAC|ILIACCREST|CREST|WAIST|PELVIS",
    "trochanter": "GT|GTR|GTRO|FTC|(G|GREAT|GREATER)?(TRO|TROC|TROCH|TROCHANTER)(MAJOR)?",
    "knee_centre": f"KJC|KNEE({_CENTRE})",
    "femur_end": "FEO|FEMO",
    "knee_outer": f"KNE|KNEE1?|FLE|LFC|LFE|LE|LEK|KNL|{_both(_KNEE, _OUTER)}",
    "knee_inner": f"FME|MFC|MFE|ME|MEK|{_both(_KNEE, _INNER)}",
    "ankle_centre": f"AJC|ANKLE({_CENTRE})",
    "tibia_end": "TIO",
    "ankle_outer": f"{_ANKLE}|FAL|LM|LMA|{_both(_ANKLE, _OUTER)}",
    "ankle_inner": f"MED|MM|MMA|TAM|{_both(_ANKLE, _INNER)}",
    "heel": f"(HEE|HEL|HEEL|CAL|CALC|CALCANEUS)({_BACK}|1)?|CA|FCC|PCAL",
    "toe": "TOE",
    "second_metatarsal": f"SM|SMH|{_both(_METATARSAL, '2|2ND|SECOND')}",
    "first_metatarsal": f"FM|FMH|D1M|{_both(_METATARSAL, '1|1ST|FIRST')}|{_both(_FOREFOOT, _INNER)}",
    "fifth_metatarsal": f"VM|VMH|D5M|MET|{_both(_METATARSAL, '5|5TH|FIFTH')}|{_both(_FOREFOOT, _OUTER)}",
    "big_toe": "BIGTOE|GREATTOE|HALLUX|HLX",
    "small_toe": "SMALLTOE|LITTLETOE|PINKIE|PINKYTOE",
    "foot": "FOO|FOOT|FOREFOOT|TOES|TOETIP|TOEBASE|FOOTINDEX",
    "shoulder_centre": f"SJC|HUP|SHOULDER({_CENTRE})",
    "shoulder": "SHO|SHOULD|SHOULDER|SHOULDERTOP|ACROMIUM|ACROMION|ACRO?|SAE|CAJ|AC",
    "elbow_centre": f"EJC|HUO|ELBOW({_CENTRE})",
    "elbow_outer": f"{_ELBOW}|EL|HLE|{_both(_ELBOW, _OUTER)}",
    "elbow_inner": f"EM|HME|{_both(_ELBOW, _INNER)}",
    "wrist_centre": f"WJC|RAO|WRIST({_CENTRE})",
    "wrist_outer": f"WRIST|WRI|WRA|RSP|RADIUS|{_both(_WRIST, _OUTER)}",
    "wrist_inner": f"WRB|USP|ULNA|{_both(_WRIST, _INNER)}",
    "hand": "FIN|FINGER|HM2|HAND|HANDOUT",
    "hand_end": "HNO",
    "head_front": f"AH|TEMPLE|{_both(_HEAD, _FRONT)}",
    "head_back": f"PH|{_both(_HEAD, _BACK)}",
}
_CENTRAL = {
    "sacrum": f"V?(SAC|SACR|SACRUM|SACRAL)|MIDPSIS?|S1|S2|{_both(_WAIST, _BACK)}",
    "pelvis": "PELVIS|HIPS?|[CM]HIP|MIDHIP|HIPCENTER|SPINEBASE",
    "neck_back": "C7|CV7|T2",
    "neck_front": "CLAV|SJN|MAN|IJ",
    "neck": "NECK",
    "forehead": f"FOREHEAD|{_both('HEAD', _FRONT)}",
    "occiput": _both("HEAD", _BACK),
    "head": f"HEAD|{_both('HEAD', 'TOP')}",
}
_SIDES = {"LEFT": LEFT, "RIGHT": RIGHT, "LT": LEFT, "RT": RIGHT, "L": LEFT, "R": RIGHT}
_WORD = re.compile(r"\d+|[A-Z]?[a-z]+|[A-Z]+(?![a-z])")
# A number in the list, the mark of a virtual marker, and OpenCap's mark.
_DECORATION = re.compile(r"^\d+\W*[\W_]|^V_(?=[LR]\.)|_study$", re.IGNORECASE)
_MAX_LABEL_LENGTH = 100


@dataclass(frozen=True)
class Landmark:
    name: str
    side: str


@lru_cache(maxsize=4096)
def landmark_of(label: str) -> Landmark | None:
    """None for a label that is no landmark of ours, as that of a wand, a cluster or a model's output."""
    own_label = unicodedata.normalize("NFKC", label[-_MAX_LABEL_LENGTH:]).rpartition(":")[2].strip()
    words = [word.upper() for word in _WORD.findall(_DECORATION.sub("", own_label))]
    if name := _name_of("".join(words), _CENTRAL):
        return Landmark(name, MIDDLE)
    for side, rest in _without_side(words):
        if name := _name_of(rest, _SIDED):
            return Landmark(name, side)
    return None


def without_shared_name(labels: Sequence[str]) -> list[str]:
    """Some programs put the subject's name and an underscore before every label."""
    owners = Counter(label.partition("_")[0] for label in labels if "_" in label)
    owner, count = max(owners.items(), key=lambda pair: pair[1], default=("", 0))
    if 2 * count <= len(labels) or owner.upper() in _SIDES:
        return list(labels)
    return [label if landmark_of(label) else label.removeprefix(f"{owner}_") for label in labels]


def _without_side(words: list[str]) -> list[tuple[str, str]]:
    """Each way to take a side out of a label: as a word of its own, or else from either end."""
    ways = [
        (_SIDES[word], "".join(words[:index] + words[index + 1 :]))
        for index, word in enumerate(words)
        if word in _SIDES
    ]
    text = "".join(words)
    ways += [(side, text.removeprefix(mark)) for mark, side in _SIDES.items() if text.startswith(mark)]
    if text not in ("HEL", "HEEL", "MALL", "ANKL"):  # Their last letter is no side.
        ways += [(side, text.removesuffix(mark)) for mark, side in _SIDES.items() if text.endswith(mark)]
    return ways


def _name_of(text: str, patterns: dict[str, str]) -> str | None:
    for name, pattern in patterns.items():
        if text == name.replace("_", "").upper() or re.fullmatch(pattern, text):
            return name
    return None
