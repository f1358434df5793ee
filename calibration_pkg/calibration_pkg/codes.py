"""What calibrating, placing and checking the sensors can find."""

from core_pkg.findings import Kind, Severity

CALIBRATED_ON_THE_SPOT = Kind(
    "calibrated_on_the_spot",
    Severity.NOTE,
    "No calibration was given, so it was found from this walk.",
    "Pool several walks with `walkway calibrate`.",
)
SENSOR_LEFT_OUT = Kind(
    "sensor_left_out",
    Severity.CAUTION,
    "A sensor is not in the calibration, and was not used.",
    "Calibrate with all the sensors.",
)
LEVELLED = Kind(
    "levelled",
    Severity.NOTE,
    "The calibration's z axis was not up, so the world was levelled on the walker.",
    "Correct the calibration.",
)
SENSOR_DISAGREES = Kind(
    "sensor_disagrees",
    Severity.BAD,
    "A sensor disagrees with its neighbours, and no clock step or move explains it.",
    "Calibrate again.",
)
CLOCK_STEP = Kind(
    "clock_step",
    Severity.NOTE,
    "A sensor's clock no longer fits the calibration. The trial is corrected.",
    "If it stays so, adopt the correction in the console, or calibrate again.",
)
SENSOR_MOVED = Kind(
    "sensor_moved",
    Severity.CAUTION,
    "A sensor's pose no longer fits the calibration. The trial is corrected.",
    "Check its tripod. Then adopt the correction in the console, or calibrate again.",
)
CLOCKS_ASSUMED = Kind(
    "clocks_assumed",
    Severity.CAUTION,
    "The strides were too alike to align the sensors' clocks, which were taken to agree.",
    "Calibrate from more walks, or from one that wanders.",
)
WALK_DOES_NOT_FIT = Kind(
    "walk_does_not_fit",
    Severity.NOTE,
    "One of the calibration's walks does not fit the others.",
    "Calibrate again without that walk.",
)
CORRECTION_ADOPTED = Kind(
    "correction_adopted",
    Severity.NOTE,
    "The calibration holds an adopted correction.",
    "A full calibration is more exact.",
)
