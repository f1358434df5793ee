"""What calibration from markers can find."""

from core_pkg.findings import Kind, Severity

MARKER_DOUBLED = Kind(
    "marker_doubled",
    Severity.NOTE,
    "A sensor saw two markers with the same id, and used neither.",
    "Remove the copy, and calibrate again.",
)
MARKER_WITHOUT_DEPTH = Kind(
    "marker_without_depth",
    Severity.NOTE,
    "A sensor could not measure a marker's distance.",
    "Bring the marker nearer, and print it on matt paper.",
)
MARKERS_SLIPPED = Kind(
    "markers_slipped",
    Severity.NOTE,
    "The sensors saw the markers in different places, so they were trusted less.",
    "Fix the markers to flat boards, and leave them untouched.",
)
FLOOR_UNSEEN = Kind(
    "floor_unseen",
    Severity.NOTE,
    "A sensor saw no floor, so its height and tilt rest on the markers alone.",
    "Tilt it down, or clear the floor.",
)
ORIGIN_MISPLACED = Kind(
    "origin_misplaced",
    Severity.NOTE,
    "The origin marker is not at its declared height or tilt.",
    "Check `origin_position_m` and `origin_rpy_deg` in the rig file.",
)
LOOSELY_PLACED = Kind(
    "loosely_placed",
    Severity.CAUTION,
    "The markers fix a sensor's position only to 2 cm or worse.",
    "Add markers that this sensor shares with its neighbours, and calibrate again.",
    ("speed_m_s", "step_length_m", "stride_length_m", "step_width_m"),
)
REFINEMENT_REJECTED = Kind(
    "refinement_rejected",
    Severity.CAUTION,
    "The room's surfaces contradict the markers, whose poses were kept.",
    "Cover shiny surfaces, let nothing move, and calibrate again.",
)
