"""What can limit the posture figures. These findings stand under `posture`, and leave the verdict alone."""

from core_pkg.findings import Kind, Severity

TILT_NOT_MEASURED = Kind(
    "tilt_not_measured",
    Severity.NOTE,
    "The spine, hips or shoulders were not seen.",
    "Place the sensors to see the whole trunk.",
    affects=("posture",),
)
ENTROPY_UNSTEADY = Kind(
    "entropy_unsteady",
    Severity.NOTE,
    "The passes are short or unequal, which shifts sample entropy.",
    "Compare only passes of similar length.",
    affects=("posture",),
)
