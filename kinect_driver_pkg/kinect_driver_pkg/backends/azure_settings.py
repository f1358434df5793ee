"""The settings of an Azure Kinect or Femto, checked as the SDK checks them when the cameras start."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from core_pkg import schema
from core_pkg.rig import Rig
from core_pkg.sensor_model import AzureMode
from kinect_driver_pkg.backends.ticks import check_latency

_FRAME_US = 33_333
_SUBORDINATE = ("wired_sync", "subordinate")


@dataclass(frozen=True)
class Settings:
    serial: str = ""  # Empty takes the only device.
    depth_mode: AzureMode = "nfov_unbinned"
    color_resolution: Literal["off", "720p", "1080p", "1440p", "1536p"] = "1080p"
    tracker: Literal["auto", "cpu", "gpu_cuda", "gpu_tensorrt", "gpu_directml", "off"] = "auto"
    wired_sync: Literal["standalone", "master", "subordinate"] = "standalone"
    subordinate_delay_us: int = 0
    k4a_library: str = ""
    k4abt_library: str = ""
    latency_s: float = 0.03

    def __post_init__(self) -> None:
        check_latency(self.latency_s)
        schema.require(
            0 <= self.subordinate_delay_us < _FRAME_US, "subordinate_delay_us must be under a frame"
        )
        schema.require(
            self.subordinate_delay_us == 0 or self.wired_sync == "subordinate",
            "subordinate_delay_us is only for a device with `wired_sync: subordinate`",
        )
        schema.require(
            self.color_resolution != "off" or self.wired_sync != "master",
            "a master makes its sync pulse with the colour camera, so its color_resolution cannot be off",
        )


def subordinates(rig: Rig) -> tuple[str, ...]:
    """The names of the sensors that wait for a master's pulse."""
    return tuple(
        sensor.name
        for sensor in rig.sensors
        if any((key.lower(), str(value).lower()) == _SUBORDINATE for key, value in sensor.settings.items())
    )
