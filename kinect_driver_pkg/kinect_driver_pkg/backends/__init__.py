"""The device back ends. None has met hardware: see docs/devices.md."""
