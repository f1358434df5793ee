"""The errors that the command line and the nodes turn into plain messages."""

from os import PathLike


class WalkwayError(Exception):
    """Something that the user can put right. Its text says what."""


class InputError(WalkwayError):
    """A file that cannot be read or understood."""

    def __init__(self, path: str | PathLike[str], cause: str) -> None:
        super().__init__(path, cause)
        self.path, self.cause = path, cause

    def __str__(self) -> str:
        return f"{self.path}: {self.cause}"


class OutputError(WalkwayError):
    """A file that cannot be written."""


class ConfigError(WalkwayError):
    """A setting that is unknown, missing or out of range."""


class CalibrationError(WalkwayError):
    """The data do not determine a sensor's pose or clock."""


class PluginError(WalkwayError):
    """A plugin that is not installed or cannot load."""


class DeviceError(WalkwayError):
    """A device that cannot be opened or has stopped. Reopening may help."""
