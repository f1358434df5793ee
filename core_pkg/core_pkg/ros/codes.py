"""What only the live nodes can find."""

from core_pkg.findings import Kind, Severity

LIVE_PROVISIONAL = Kind(
    "live_provisional",
    Severity.NOTE,
    "Frames came too late for the live figures.",
    "Use the figures of `walkway analyze`. If it recurs, lighten the PC's load or raise `fusion.deadline_s`.",
)
