"""What a pose refiner (entry-point group walkway.pose_refiners) does: the last step of marker calibration."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

from calibration_pkg.markers.adjust import Adjustment
from calibration_pkg.markers.graph import Layout
from calibration_pkg.markers.views import View
from core_pkg.findings import Finding
from core_pkg.pose import Pose


@dataclass(frozen=True, eq=False)
class Refined:
    poses: dict[str, Pose]
    notes: tuple[str, ...] = ()  # Plain remarks for the calibration file. Findings reach each trial too.
    findings: tuple[Finding, ...] = ()
    adjustment: Adjustment | None = None  # From a refiner that placed the markers anew as well.


class Refiner(Protocol):
    wants_adjustment: bool  # False: start from the chained shortest paths, as the paper does.

    def refine(self, layout: Layout, views: Sequence[View]) -> Refined:
        """A pose for every sensor, in the same world. Clouds may be empty or share nothing."""
