"""The former name of Remark."""

from walkway_pkg.doctor.remark import Level
from walkway_pkg.doctor.remark import Remark as Finding

__all__ = ["Finding", "Level"]
