"""One number per walk and measure."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import nan
from typing import Any

from gait_pkg.kinematics.figures import FIGURES, Figure
from gait_pkg.posture import TILTS
from report_pkg.numerics import present

Content = Mapping[str, Any]  # Of a result.json, or a part of it.


@dataclass(frozen=True)
class Measure:
    label: str
    least: float  # The smallest difference that counts as a change.
    path: tuple[str, ...]  # The keys that lead to it in a person of result.json.
    spec: str = ".1f"
    scale: float = 1.0  # From the stored unit to the label's.

    @property
    def what(self) -> str:
        """The label without its unit."""
        return self.label if self.is_entropy else self.label.rpartition(", ")[0]

    @property
    def is_entropy(self) -> bool:
        return self.path[0] == "entropy"


def _kinematic(figure: Figure, part: str) -> Measure:
    unit, scale = ("cm", 100) if figure.unit == "m" else ("°", 1)
    what = f"{figure.label}, left − right" if part == "asymmetry" else figure.label
    return Measure(f"{what}, {unit}", figure.least, ("kinematics", "summary", figure.key(part)), scale=scale)


_ASYMMETRY, _CV = ("summary", "asymmetry_percent"), ("summary", "cv_percent")
_DIRECTIONS = ("forward", "back")
MEASURES = {
    "speed_m_s": Measure("Speed, m/s", 0.05, ("summary", "speed_m_s"), ".2f"),
    "cadence_steps_min": Measure("Cadence, steps/min", 3, ("summary", "cadence_steps_min")),
    "step_length_m": Measure("Step length, cm", 0.02, ("summary", "step_length_m"), scale=100),
    "step_width_m": Measure("Step width, cm", 0.015, ("summary", "step_width_m"), scale=100),
    "double_support_percent": Measure("Double support, %", 2, ("summary", "double_support_percent")),
    "step_length_asymmetry_percent": Measure(
        "Step length, left − right, %", 4, (*_ASYMMETRY, "step_length_m")
    ),
    "step_time_asymmetry_percent": Measure("Step time, left − right, %", 4, (*_ASYMMETRY, "step_time_s")),
    "swing_asymmetry_percent": Measure("Swing, left − right, %", 4, (*_ASYMMETRY, "swing_s")),
    "step_length_cv_percent": Measure("Step length CV, %", 2, (*_CV, "step_length_m")),
    "step_time_cv_percent": Measure("Step time CV, %", 2, (*_CV, "step_time_s")),
    # Only the headline figures, since each further measure makes a change in the others harder to show.
    **{
        figure.key(part): _kinematic(figure, part)
        for figure in FIGURES
        for part in ("both", "asymmetry")
        if figure.headline and part in figure.parts
    },
    **{
        f"{tilt}_{key}": Measure(f"{tilt.title()} tilt, {word}, °", least, ("posture", "summary", tilt, key))
        for key, word, least in (("mean_deg", "mean", 1), ("sd_deg", "SD", 0.5))
        for tilt in TILTS
    },
    **{
        f"{tilt}_entropy_{way}": Measure(f"{tilt.title()} entropy, {way}", 0.1, ("entropy", tilt, way), ".2f")
        for way in _DIRECTIONS
        for tilt in TILTS
    },
}


def values_of(person: Content) -> list[float]:
    """In the order of MEASURES."""
    entropies = {tilt: {way: _entropy(person, tilt, way) for way in _DIRECTIONS} for tilt in TILTS}
    figures = {**person, "entropy": entropies}
    return [figure_at(figures, measure.path) for measure in MEASURES.values()]


def figure_at(content: Content, path: Sequence[str]) -> float:
    """NaN where it is null or absent."""
    for key in path[:-1]:
        content = content.get(key) or {}
    figure = content.get(path[-1])
    return nan if figure is None else float(figure)


def posture_passes(person: Content) -> list[Content]:
    return list((person.get("posture") or {}).get("passes", ()))


def _entropy(person: Content, tilt: str, direction: str) -> float:
    passes = [one for one in posture_passes(person) if one["direction"] == direction]
    entropies = present([figure_at(one, (tilt, "sample_entropy")) for one in passes])
    return float(entropies.mean()) if len(entropies) else nan
