"""Sensor poses and clock offsets from markers or from a walker."""
