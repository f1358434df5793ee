"""The findings about how a walk was recorded, and about what the person did."""

from core_pkg.findings import Kind, Severity

_PHASES = tuple(
    f"{phase}_{unit}"
    for phase in ("stance", "swing", "single_support", "double_support")
    for unit in ("s", "percent")
)
_BETWEEN_STEPS = ("sd", "cv_percent", "asymmetry_percent")
_SPEEDS = ("speed_m_s", "stride_speed_m_s")
_DISTANCES = ("step_length_m", "stride_length_m", "step_width_m")
_TIMES = ("cadence_steps_min", "step_time_s", "stride_time_s")

MOVING_ORIGIN = Kind(
    "moving_origin",
    Severity.CAUTION,
    "The coordinates follow the body, or the camera moved, so standing feet seem to slide.",
    "Fix the camera, and export positions in the room rather than relative to the pelvis.",
    (*_SPEEDS, *_DISTANCES, *_PHASES, *_BETWEEN_STEPS),
)
SMOOTHED = Kind(
    "smoothed",
    Severity.CAUTION,
    "The tracker smoothed the joints. Feet then seem to land late, and steps come out shorter.",
    "Turn off the tracker's smoothing, and record again.",
    ("step_width_m", *_PHASES, *_BETWEEN_STEPS),
)
LOW_RATE = Kind(
    "low_rate",
    Severity.CAUTION,
    "There are too few frames a second to time the moments when a foot lands and lifts.",
    "Record at 30 frames a second. A busy computer or a shared USB controller lowers the rate.",
    (*_PHASES, *_BETWEEN_STEPS),
)
UNEVEN_STAMPS = Kind(
    "uneven_stamps",
    Severity.CAUTION,
    "The frames were stamped when they arrived, not when they were taken. They were spaced evenly again.",
    "Save the sensor's own time with each frame.",
    (*_PHASES, *_BETWEEN_STEPS),
)
DROPPED_FRAMES = Kind(
    "dropped_frames",
    Severity.CAUTION,
    "The body jumps ahead although the times run evenly: frames are missing, so the walk seems too fast.",
    "Save the sensor's own time with each frame, rather than counting frames.",
    (*_SPEEDS, *_TIMES, *_PHASES, *_BETWEEN_STEPS),
)
SIDES_SWAPPED = Kind(
    "sides_swapped",
    Severity.CAUTION,
    "The labels for left and right contradict the knees and feet throughout, as in a left-handed file. "
    "The labels were believed, and the axes were mirrored.",
    "If the file is left-handed, the figures are right, and --mirror says so. "
    "If its labels are wrong instead, exchange left and right in the results.",
    ("left", "right", "asymmetry_percent"),
)
BACKWARDS = Kind(
    "backwards",
    Severity.BAD,
    "The person walked backwards, or the frames are in reverse order. "
    "It is only a caution if none of those steps was used.",
    "The figures are defined for forward walking. Analyse a recording of that alone.",
)
STAIRS = Kind(
    "stairs",
    Severity.BAD,
    "The person went up or down stairs, or a slope as steep.",
    "The figures are defined for a level floor. If the floor was level, check which axis is up (--up).",
)
RUNNING = Kind(
    "running",
    Severity.BAD,
    "The person ran: the body was lowest over the standing foot, and highest between steps.",
    "The figures are defined for walking, in which one foot is always on the floor.",
)
PAUSE = Kind(
    "pause",
    Severity.CAUTION,
    "The walker stopped or froze between steps. The means describe the walking alone.",
    "If nobody asked for the stop, it may be freezing of gait: note it, and look at that moment.",
    (*_SPEEDS, *_TIMES, *_BETWEEN_STEPS),
)
STOP_AT_TURN = Kind(
    "stop_at_turn",
    Severity.NOTE,
    "The walker stood still before setting off in another direction.",
    "This is usual at the end of a walkway. If the person was trying to turn, it may be freezing of gait.",
)
