"""The findings about how a walk was recorded, and about what the person did."""

from core_pkg.findings import Kind, Severity

_PHASES = tuple(
    f"{phase}_{unit}"
    for phase in ("stance", "swing", "single_support", "double_support")
    for unit in ("s", "percent")
)
_BETWEEN_STEPS = ("sd", "cv_percent", "asymmetry_percent")
_SPEEDS = ("speed_m_s", "stride_speed_m_s")
_LENGTHS = ("step_length_m", "stride_length_m")
_TIMES = ("cadence_steps_min", "step_time_s", "stride_time_s")

MOVING_ORIGIN = Kind(
    "moving_origin",
    Severity.CAUTION,
    "The coordinates follow the body, or the camera moved.",
    "Fix the camera, and export positions in the room rather than relative to the pelvis. "
    "If the camera did move, --ground moving estimates its travel.",
    (*_SPEEDS, *_LENGTHS, "step_width_m", *_PHASES, *_BETWEEN_STEPS, "kinematics"),
)
MOVING_GROUND = Kind(
    "moving_ground",
    Severity.NOTE,
    "The ground moved, as a treadmill's belt does, and its travel was added to the steps.",
    "If it did not move, analyse with --ground fixed. A stated speed is in m/s.",
    (*_SPEEDS, *_LENGTHS),
)
BELT_FROM_TRACKER = Kind(
    "belt_from_tracker",
    Severity.CAUTION,
    "The ground's speed came from tracked feet, which creep or slide, so lengths and speed may be far off.",
    "State the treadmill's speed in m/s with --ground.",
    (*_SPEEDS, *_LENGTHS),
)
NO_DEPTH = Kind(
    "no_depth",
    Severity.CAUTION,
    "The file is a flat side view, which shows no widths, tilts or sideways angles.",
    "Lengths hold only if the walk ran square to the camera. Record with depth for the rest.",
    ("step_width_m", "kinematics"),
)
SMOOTHED = Kind(
    "smoothed",
    Severity.CAUTION,
    "The tracker smoothed the joints, so feet seem to land late.",
    "Turn off the tracker's smoothing, and record again.",
    ("step_width_m", *_PHASES, *_BETWEEN_STEPS, "kinematics"),
)
LOW_RATE = Kind(
    "low_rate",
    Severity.CAUTION,
    "There are too few frames to time strikes and foot offs.",
    "Record at 30 frames a second.",
    (*_PHASES, *_BETWEEN_STEPS, "kinematics"),
)
UNEVEN_STAMPS = Kind(
    "uneven_stamps",
    Severity.CAUTION,
    "The frames were stamped on arrival, not at exposure.",
    "Save the sensor's own time with each frame.",
    (*_PHASES, *_BETWEEN_STEPS),
)
DROPPED_FRAMES = Kind(
    "dropped_frames",
    Severity.CAUTION,
    "Frames are missing although the times run evenly, so the walk seems too fast.",
    "Save the sensor's own time with each frame.",
    (*_SPEEDS, *_TIMES, *_PHASES, *_BETWEEN_STEPS),
)
SIDES_SWAPPED = Kind(
    "sides_swapped",
    Severity.CAUTION,
    "Left and right contradict the knees and feet, so the file was mirrored.",
    "If it is left-handed, say so with --mirror x. If its labels are wrong, exchange the results' sides.",
    ("left", "right", "asymmetry_percent"),
)
BACKWARDS = Kind(
    "backwards",
    Severity.BAD,
    "The person walked backwards, or the frames are in reverse order.",
    "Analyse forward walking alone.",
)
STAIRS = Kind(
    "stairs",
    Severity.BAD,
    "The person took stairs or a steep slope.",
    "Record on a level floor; if it was level, state the upward axis with --up.",
)
SLOPING_PATH = Kind(
    "sloping_path",
    Severity.CAUTION,
    "The path is not level.",
    "Check the calibration, or state the upward axis with --up.",
)
RUNNING = Kind(
    "running",
    Severity.BAD,
    "The person ran.",
    "Record a walk.",
)
PAUSE = Kind(
    "pause",
    Severity.CAUTION,
    "The walker stopped between steps, which the means leave out.",
    "If nobody asked for the stop, it may be freezing of gait: look at that moment.",
    (*_SPEEDS, *_TIMES, *_BETWEEN_STEPS),
)
STOP_AT_TURN = Kind(
    "stop_at_turn",
    Severity.NOTE,
    "The walker stood still before changing direction.",
    "Unless the person was waiting, it may be freezing of gait.",
)
