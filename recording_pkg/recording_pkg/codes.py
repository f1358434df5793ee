"""What reading a bag or a study's trial can find."""

from core_pkg.findings import Kind, Severity

RECORDING_INCOMPLETE = Kind(
    "recording_incomplete",
    Severity.CAUTION,
    "Part of the recording is missing or damaged.",
    "Check that the gap lies outside the walk, or collect the trial again.",
)
DISCARDED = Kind(
    "discarded",
    Severity.NOTE,
    "The operator discarded this trial.",
    "Leave it out of your statistics.",
)
FUSED_ONLY = Kind(
    "fused_only",
    Severity.NOTE,
    "The bag holds only fused skeletons.",
    "Record the sensors' own skeletons too, so that the rig can be checked.",
)
DEPTH_UNUSABLE = Kind(
    "depth_unusable",
    Severity.CAUTION,
    "A depth topic cannot be decoded, or has no camera info.",
    "State the lens with --intrinsics.",
)
CONTEXT_CHANGED = Kind(
    "context_changed",
    Severity.CAUTION,
    "The calibration or the start cue changed during the recording.",
    "Record each trial on its own.",
)
NEVER_COLLECTED = Kind(
    "never_collected",
    Severity.CAUTION,
    "The trial is uncollected, so only this PC's parts were read.",
    "Start the lab, which collects the rest, and analyse again.",
)
HOST_CLOCK_SET = Kind(
    "host_clock_set",
    Severity.NOTE,
    "A PC's clock was set during the trial, which was corrected.",
    "Let the time service slew the clocks, not step them.",
)
