"""Check a recording against its calibration: which sensor's clock or pose changed, and the repair.

The stages, in order: sightings, moments, comparing, searching, blame, diagnosis, strays, extent, mending,
and trial. `live` and `node` run them on a running rig.
"""

from calibration_pkg.check.trial import Checked, check_trial, correction_of

__all__ = ["Checked", "check_trial", "correction_of"]
