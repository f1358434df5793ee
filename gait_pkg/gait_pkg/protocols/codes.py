"""The findings of walk tests. They concern the test's own figures, under `protocol`, and not the summary."""

from core_pkg.findings import Kind, Severity

_TEST = ("protocol",)

TEST_INCOMPLETE = Kind(
    "test_incomplete",
    Severity.CAUTION,
    "The walk test's start or finish was not seen.",
    "Check that the sensors see the whole course, and repeat the test.",
    _TEST,
)
TEST_INVALID = Kind(
    "test_invalid",
    Severity.CAUTION,
    "The walk test was not walked or seen well enough to count.",
    "Put right what the message names, and repeat the test.",
    _TEST,
)
FALSE_START = Kind(
    "false_start",
    Severity.CAUTION,
    "The person set off before the cue, or from the wrong place.",
    "Repeat the test, with the person still at the start until the high beep.",
    _TEST,
)
NO_START_CUE = Kind(
    "no_start_cue",
    Severity.NOTE,
    "The test was timed from the first movement, without the reaction time.",
    "Compare it only with tests timed in that way, or give --cue.",
    _TEST,
)
OWN_START_LINE = Kind(
    "own_start_line",
    Severity.NOTE,
    "The calibration has no start line, so the course was laid out from the walk.",
    "To use the marks on your floor, calibrate with markers.",
    _TEST,
)
ROUGH_PHASES = Kind(
    "rough_phases",
    Severity.NOTE,
    "A turn was partly hidden, so Timed Up and Go's phases are rough; its total holds.",
    "Move the sensor back to see the whole turn.",
    _TEST,
)
