"""The built-in pose refiners, which align the sensors' clouds by iterative closest points."""

from calibration_pkg.clouds.guarded import GuardedIcp
from calibration_pkg.clouds.livescan import PlainIcp

__all__ = ["GuardedIcp", "PlainIcp"]
