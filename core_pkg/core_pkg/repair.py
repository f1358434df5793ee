"""What was done, for one trial only, to a sensor that no longer fitted its calibration."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from typing import Any

from core_pkg.calibration import Placement


@dataclass(frozen=True)
class Repair:
    sensor: str
    code: str  # Of the finding that tells of it.
    placement: Placement | None  # What stood in for the calibration's. None if the sensor was left out.
    clock_step_s: float = 0.0  # Added to the sensor's stamps, on top of the calibration's offset.
    turned_deg: float = 0.0
    displacement_m: float = 0.0  # How far the sensor had misplaced the walker.
    from_s: float | None = None  # Corrected stamps. None is the trial's start, or its end.
    until_s: float | None = None

    def to_dict(self, start_s: float) -> dict[str, Any]:
        """With times that count from `start_s`."""
        content = asdict(self)
        if self.placement:
            content["placement"] = {k: v for k, v in content["placement"].items() if v is not None}
        for key in ("from_s", "until_s"):
            if content[key] is not None:
                content[key] -= start_s
        return content
