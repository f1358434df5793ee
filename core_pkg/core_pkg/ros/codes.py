"""What only the live nodes can find."""

from core_pkg.findings import Kind, Severity

LIVE_PROVISIONAL = Kind(
    "live_provisional",
    Severity.NOTE,
    "A sensor's frames came too late for the live figures, which may differ from those of the recording.",
    "Use the figures of `walkway analyze`. If it happens often, lighten the PC's load or raise "
    "`fusion.deadline_s`.",
)
