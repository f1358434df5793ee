"""What the pipeline finds between its stages."""

from core_pkg.findings import Kind, Severity

NOBODY_SEEN = Kind(
    "nobody_seen",
    Severity.BAD,
    "Nobody was seen.",
    "Check that the sensors track people, and see what `walkway inspect` reads.",
)
SEVERAL_WALKERS = Kind(
    "several_walkers",
    Severity.CAUTION,
    "Several people walked; the one with most steps comes first.",
    "Choose with --person.",
)
REJOINED = Kind(
    "rejoined",
    Severity.CAUTION,
    "Somebody left, and somebody of the same build came back.",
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
    "The walk test could not be timed.",
    "Repeat it before a sensor that tracks skeletons.",
)
