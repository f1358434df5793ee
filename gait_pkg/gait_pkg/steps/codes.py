"""What the measuring of steps can find."""

from core_pkg.findings import Kind, Severity

TOO_FEW_STEPS = Kind(
    "too_few_steps",
    Severity.BAD,
    "Too few steps were measured for the figures to hold.",
    "Record a longer walk, or place the sensors to see more of it.",
)
POOR_TRACKING = Kind(
    "poor_tracking",
    Severity.BAD,
    "Many steps in mid-walk were lost to the tracking.",
    "Check that nothing hides the legs, and avoid wide or black trousers.",
)
UNSTEADY_WALK = Kind(
    "unsteady_walk",
    Severity.CAUTION,
    "The walker started and stopped within a few steps, which are shorter and slower than steady ones.",
    "Have the walker start or stop outside the view.",
)
HIDDEN_FOOT = Kind(
    "hidden_foot",
    Severity.NOTE,
    "One foot was hidden behind the other leg as it lifted.",
    "Place a sensor on that side too.",
    ("stance_s", "swing_s", "single_support_s", "double_support_s"),
)
NO_ANKLES = Kind(
    "no_ankles",
    Severity.CAUTION,
    "The recording has no tracked ankles.",
    "Place the sensor so that it sees the feet.",
)
TINY_STEPS = Kind(
    "tiny_steps",
    Severity.CAUTION,
    "The steps are about as small as the noise.",
    "Check in the report that they are real.",
)
IRREGULAR_STEPS = Kind(
    "irregular_steps",
    Severity.CAUTION,
    "The steps vary unusually much.",
    "Check in the report that they are all real.",
)
SLOW_CLOCK = Kind(
    "slow_clock",
    Severity.NOTE,
    "The steps are unusually slow for their length, as when a file states too low a frame rate.",
    "If the person did not walk so, check the file's times, or state the rate with --rate-hz.",
    ("speed_m_s", "stride_speed_m_s", "cadence_steps_min", "step_time_s", "stride_time_s"),
)
IMPLAUSIBLE_CADENCE = Kind(
    "implausible_cadence",
    Severity.BAD,
    "The steps are quicker than such legs can take them.",
    "Check the file's times, or state the rate with --rate-hz.",
)
