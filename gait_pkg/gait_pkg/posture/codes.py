"""What can limit the posture figures. These findings stand under `posture`, and leave the verdict alone."""

from core_pkg.findings import Kind, Severity

TILT_NOT_MEASURED = Kind(
    "tilt_not_measured",
    Severity.NOTE,
    "The joints that give the tilt of the spine, hips or shoulders were not seen.",
    "Place the sensors to see the whole trunk.",
    affects=("posture",),
)
ENTROPY_UNSTEADY = Kind(
    "entropy_unsteady",
    Severity.NOTE,
    "Sample entropy depends on a series' length, and the passes are short or of unequal length.",
    "Compare entropy only between passes of about the same length.",
    affects=("posture",),
)
