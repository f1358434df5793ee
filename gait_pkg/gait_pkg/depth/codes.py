"""What depth-only gait can find."""

from core_pkg.findings import Kind, Severity

DEPTH_ONLY = Kind(
    "depth_only",
    Severity.NOTE,
    "The steps come from depth images, a method validated only in simulation.",
    "Use skeletons where you have them.",
)
TOO_FEW_IMAGES = Kind(
    "too_few_images",
    Severity.BAD,
    "The depth images come too slowly to time steps.",
    "Record 10 or more images a second.",
)
