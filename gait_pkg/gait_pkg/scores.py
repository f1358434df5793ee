"""Where a walk lies among a lab's own healthy walkers. `report_pkg.norms` works it out."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from math import nan
from typing import Any

import numpy as np

from core_pkg.arrays import Floats


@dataclass(frozen=True)
class Score:
    """One figure against its band, in the figure's own unit and at this walker's size."""

    value: float
    mean: float
    sd: float  # Of single walks of healthy people.
    low: float  # 95 % of further healthy walkers lie between `low` and `high`.
    high: float
    z: float


@dataclass(frozen=True, eq=False)
class CurveBand:
    """The same for both sides."""

    mean_deg: Floats  # [percent]
    sd_deg: Floats  # [percent]


@dataclass(frozen=True, eq=False)
class Scores:
    name: str  # Of the norms.
    people: int  # How many healthy walkers they hold.
    scaled: bool  # By leg length.
    parameters: Mapping[str, Score]  # By the keys of a gait summary and of a kinematic one.
    bands: Mapping[str, CurveBand]  # By the names of the curves.
    # By curve, then by side.
    gait_variable_scores_deg: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    # By `left`, `right` and `overall`. Any is absent unless its curves were seen throughout.
    gait_profile_score_deg: Mapping[str, float] = field(default_factory=dict)
    healthy_profile_score_deg: float = nan  # What a further healthy walker would score, on the same curves.

    def to_dict(self) -> dict[str, object]:
        """A person's `norms` in result.json."""
        return {
            **vars(self),
            "parameters": {key: vars(score) for key, score in self.parameters.items()},
            "bands": {name: vars(band) for name, band in self.bands.items()},
        }

    @classmethod
    def from_dict(cls, content: Mapping[str, Any]) -> Scores:
        parameters = {key: Score(**score) for key, score in content["parameters"].items()}
        bands = {
            name: CurveBand(np.array(band["mean_deg"], float), np.array(band["sd_deg"], float))
            for name, band in content["bands"].items()
        }
        known = {key: value for key, value in content.items() if value is not None}
        return cls(**{**known, "parameters": parameters, "bands": bands})
