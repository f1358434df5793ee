"""One number per walk and measure."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from math import nan
from typing import Any

import numpy as np

from core_pkg.arrays import Floats
from gait_pkg.posture import FEW_SAMPLES, TILTS, UNEQUAL_RATIO
from report_pkg.numerics import present
from report_pkg.trust import judge

Content = Mapping[str, Any]
MIN_STEPS = 2


@dataclass(frozen=True)
class Measure:
    label: str
    least: float  # The smallest difference that counts as a change.
    spec: str = ".1f"
    scale: float = 1.0  # From the stored unit to the label's.


MEASURES = {
    "speed_m_s": Measure("Speed, m/s", 0.05, ".2f"),
    "cadence_steps_min": Measure("Cadence, steps/min", 3),
    "step_length_m": Measure("Step length, cm", 0.02, scale=100),
    "step_width_m": Measure("Step width, cm", 0.015, scale=100),
    "double_support_percent": Measure("Double support, %", 2),
    "step_length_asymmetry_percent": Measure("Step length, left − right, %", 4),
    "step_time_asymmetry_percent": Measure("Step time, left − right, %", 4),
    "swing_asymmetry_percent": Measure("Swing, left − right, %", 4),
    "step_length_cv_percent": Measure("Step length CV, %", 2),
    "step_time_cv_percent": Measure("Step time CV, %", 2),
    **{f"{tilt}_mean_deg": Measure(f"{tilt.title()} tilt, mean, °", 1) for tilt in TILTS},
    **{f"{tilt}_sd_deg": Measure(f"{tilt.title()} tilt, SD, °", 0.5) for tilt in TILTS},
    **{
        f"{tilt}_entropy_{direction}": Measure(f"{tilt.title()} entropy, {direction}", 0.1, ".2f")
        for direction in ("forward", "back")
        for tilt in TILTS
    },
}


@dataclass(frozen=True, eq=False)
class Walks:
    sources: list[str]
    values: Floats  # [walk, measure]
    samples: Floats  # The length of every pass that has an entropy.
    methods: set[str]
    failed: list[dict[str, str]]
    warnings: list[str]


def gather(contents: Iterable[Content]) -> Walks:
    """The first person of each result. Results that cannot count are listed with the cause."""
    usable: dict[str, Content] = {}
    failed, discarded = [], []
    for content in contents:
        source, people = str(content.get("source", "")), content.get("people")
        key = json.dumps(people[0]["summary"], sort_keys=True) if people else ""
        if content.get("discarded"):
            discarded.append(f"{source}: the trial was discarded, and does not count")
        elif "error" in content:
            failed.append({"source": source, "error": content["error"]})
        elif not people or (people[0]["summary"].get("used_steps") or 0) < MIN_STEPS:
            failed.append({"source": source, "error": f"{source}: fewer than {MIN_STEPS} steady steps"})
        elif key in usable:
            failed.append({"source": source, "error": f"{source}: the same walk as {usable[key]['source']}"})
        else:
            usable[key] = {**content, "source": source}
    walks = list(usable.values())
    return Walks(
        [walk["source"] for walk in walks],
        np.array([_values(walk["people"][0]) for walk in walks], float).reshape(-1, len(MEASURES)),
        present([one.get("samples") for walk in walks for one in _passes(walk["people"][0])]),
        {
            ", ".join(str(walk.get("settings", {}).get(key)) for key in ("fusion", "detector"))
            for walk in walks
        },
        failed,
        [f"{walk['source']}: {reason}" for walk in walks for reason in judge(walk).reasons] + discarded,
    )


def entropy_doubts(groups: Sequence[Walks]) -> tuple[list[str], bool]:
    """Warnings, and whether passes are so unequal that entropy must not count."""
    lengths = [float(np.median(group.samples)) for group in groups if len(group.samples)]
    if not lengths:
        return [], False
    low, high = min(lengths), max(lengths)
    unequal = high > UNEQUAL_RATIO * low
    short = f"passes of {low:.0f} samples are short for sample entropy, which needs about {FEW_SAMPLES}"
    differ = (
        f"sample entropy does not count here, since passes are too unequal: {low:.0f} and {high:.0f} samples"
    )
    return [short] * (low < FEW_SAMPLES) + [differ] * unequal, unequal


def method_doubts(groups: Sequence[Walks]) -> list[str]:
    methods = sorted({method for group in groups for method in group.methods})
    text = f"the walks were analysed by different methods ({'; '.join(methods)}), which alone can differ"
    return [text] * (len(methods) > 1)


def _passes(person: Content) -> list[Content]:
    return list((person.get("posture") or {}).get("passes", ()))


def _values(person: Content) -> list[float | None]:
    summary, tilts = person["summary"], (person.get("posture") or {}).get("summary") or {}
    found = dict(summary)
    for group in ("asymmetry_percent", "cv_percent"):
        found |= {f"{key.rsplit('_', 1)[0]}_{group}": value for key, value in summary.get(group, {}).items()}
    for tilt in TILTS:
        found |= {f"{tilt}_{key}": value for key, value in (tilts.get(tilt) or {}).items()}
        for direction in ("forward", "back"):
            passes = [one for one in _passes(person) if one["direction"] == direction]
            entropies = present([(one.get(tilt) or {}).get("sample_entropy") for one in passes])
            found[f"{tilt}_entropy_{direction}"] = entropies.mean() if len(entropies) else nan
    return [found.get(name) for name in MEASURES]
