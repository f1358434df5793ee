"""The driver node and its device back ends."""
