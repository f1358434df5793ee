"""What placing the sensors can find."""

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
    "A sensor has no place in the calibration, and was not used.",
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
    "A sensor's skeletons lie apart from its neighbours'.",
    "Calibrate again.",
)
