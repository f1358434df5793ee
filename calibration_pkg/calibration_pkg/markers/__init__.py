"""Sensor poses from printed markers. `calibrate.calibrate` is the outline of the method."""
