"""The findings of walk tests. They concern the test's own figures, under `protocol`, and not the summary."""

from core_pkg.findings import Kind, Severity

_TEST = ("protocol",)

TEST_INCOMPLETE = Kind(
    "test_incomplete",
    Severity.CAUTION,
    "The start or the finish of the walk test was not seen, so it has no time.",
    "Check that the sensors see the whole course, and repeat the test.",
    _TEST,
)
TEST_INVALID = Kind(
    "test_invalid",
    Severity.CAUTION,
    "The walk test has a time, but it was not walked or not seen well enough for that time to count.",
    "Put right what the message names, and repeat the test.",
    _TEST,
)
FALSE_START = Kind(
    "false_start",
    Severity.CAUTION,
    "The person set off before the cue, or from the wrong place, so the test's time does not count.",
    "Repeat the test, with the person still at the start until the high beep.",
    _TEST,
)
NO_START_CUE = Kind(
    "no_start_cue",
    Severity.NOTE,
    "The test was timed from the first movement, so its time lacks the reaction time.",
    "Compare it only with tests timed in the same way, or give the cue's time with --cue.",
    _TEST,
)
OWN_START_LINE = Kind(
    "own_start_line",
    Severity.NOTE,
    "The calibration does not say where the start line is, so the course was laid out from the walk itself.",
    "Nothing, unless the marks on your floor must be used: then calibrate with markers.",
    _TEST,
)
ROUGH_PHASES = Kind(
    "rough_phases",
    Severity.NOTE,
    "A turn of Timed Up and Go was partly hidden, so the phases are rough, though the total holds.",
    "Move the sensor back until it sees the whole person at the turn.",
    _TEST,
)
