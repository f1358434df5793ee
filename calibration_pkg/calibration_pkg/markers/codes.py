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
    "A sensor saw a marker in colour, but could not measure its distance.",
    "Bring the marker nearer, and print it on matt paper.",
)
MARKERS_SLIPPED = Kind(
    "markers_slipped",
    Severity.NOTE,
    "The markers did not lie in the same place for every sensor, so they were trusted less.",
    "Fix the markers to flat boards, and do not touch them during the calibration.",
)
FLOOR_UNSEEN = Kind(
    "floor_unseen",
    Severity.NOTE,
    "A sensor did not see the floor during calibration, so its height and tilt come from the markers alone.",
    "Tilt the sensor down, or clear the floor before it.",
)
ORIGIN_MISPLACED = Kind(
    "origin_misplaced",
    Severity.NOTE,
    "The floor shows that the origin marker is not at the height or tilt that the rig file declares.",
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
    "The surfaces and the markers call for different poses, and the markers' were kept.",
    "Cover mirrors and shiny surfaces, let nothing move, and calibrate again.",
)
