"""Check a recording against its calibration: which sensor's clock or pose changed, and the repair.

The stages, in order: sightings, comparing, searching, blame, diagnosis, strays, extent, mending, trial.
"""

from calibration_pkg.check.trial import Checked, check_trial, correction_of

__all__ = ["Checked", "check_trial", "correction_of"]
