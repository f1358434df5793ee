"""What the pipeline finds between its stages."""

from core_pkg.findings import Kind, Severity

NOBODY_SEEN = Kind(
    "nobody_seen",
    Severity.BAD,
    "Nobody could be followed in the recording.",
    "Check that the sensors track people, and see what `walkway inspect` reads.",
)
SEVERAL_WALKERS = Kind(
    "several_walkers",
    Severity.CAUTION,
    "Several people walked, and the one with most steps comes first.",
    "Choose with --person.",
)
REJOINED = Kind(
    "rejoined",
    Severity.CAUTION,
    "Somebody left the view, and somebody of the same build came back.",
    "If they were different people, analyse with --no-rejoin.",
)
ONE_CAMERA_USED = Kind(
    "one_camera_used",
    Severity.CAUTION,
    "Several cameras recorded depth, and one was used.",
    "Choose with --sensors.",
)
TEST_NOT_TIMED = Kind(
    "test_not_timed",
    Severity.CAUTION,
    "A walk test was asked for, and it was not completed or could not be timed.",
    "Repeat the test in view of a sensor that tracks skeletons.",
)
