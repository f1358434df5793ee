"""What kind of camera and body tracker a sensor is, and the kinds that we know."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Literal

from core_pkg.joints import NAMES
from core_pkg.schema import require

NOISE_DEPTH_M = 3.0  # Where a model's noise is stated: the middle of a usual pass.
_SMALLEST, _LARGEST = 1e-4, 1e3  # Beyond any real sensor's figures, in each of their units.


@dataclass(frozen=True)
class SensorModel:
    name: str
    half_view_tangents: tuple[float, float]  # Of half the field of view: across, then up and down.
    range_m: tuple[float, float]  # The nearest and the farthest depth at which it works.
    noise_m: float  # SD per axis of a trunk joint at NOISE_DEPTH_M.
    noise_range_m: float  # The noise's variance is in proportion to 1 + (depth / this)^4.
    joints: tuple[str, ...]  # Those that the tracker itself finds. It may name more than our 25.
    rate_hz: float  # Nominal.

    def __post_init__(self) -> None:
        near_m, far_m = self.range_m
        sizes = (*self.half_view_tangents, far_m - near_m, self.noise_m, self.noise_range_m, self.rate_hz)
        possible = all(_SMALLEST < size < _LARGEST for size in sizes)
        require(possible, f"the sensor model `{self.name[:40]}` has an impossible view, range, noise or rate")

    @property
    def near_variance_m2(self) -> float:
        """The noise's variance close to the camera."""
        return self.noise_m**2 / (1 + (NOISE_DEPTH_M / self.noise_range_m) ** 4)


KINECT_V2 = SensorModel(
    name="Kinect v2",
    half_view_tangents=(0.70, 0.58),  # 512 by 424 pixels at a focal length of 365.5: 70 by 60 degrees.
    range_m=(0.5, 4.5),  # Microsoft's, for body tracking.
    noise_m=0.008,  # As in the six-Kinect and Optotrak recordings.
    noise_range_m=3.5,  # Our choice. Depth noise grows with the square of depth (Fankhauser et al. 2015).
    joints=NAMES,
    rate_hz=30.0,  # Microsoft's.
)


def _azure(mode: str, view_deg: tuple[float, float], range_m: tuple[float, float]) -> SensorModel:
    """Its joints' noise has not been measured here, so it is taken to be a Kinect v2's."""
    across, down = (math.tan(math.radians(angle_deg / 2)) for angle_deg in view_deg)
    return replace(
        KINECT_V2,
        name=f"Azure Kinect, {mode}",
        half_view_tangents=(across, down),
        range_m=range_m,
        joints=tuple(name for name in NAMES if name != "SpineShoulder"),  # We put it between the clavicles.
    )


AzureMode = Literal["nfov_unbinned", "nfov_2x2binned", "wfov_2x2binned"]
# The depth modes that reach 30 Hz, from Microsoft's "Azure Kinect DK hardware specifications".
AZURE_KINECT: dict[AzureMode, SensorModel] = {
    "nfov_unbinned": _azure("narrow", (75, 65), (0.5, 3.86)),
    "nfov_2x2binned": _azure("narrow and binned", (75, 65), (0.5, 5.46)),
    "wfov_2x2binned": _azure("wide and binned", (120, 120), (0.25, 2.88)),
}
