"""The offsets of the sensor PCs' clocks from the control PC's."""
