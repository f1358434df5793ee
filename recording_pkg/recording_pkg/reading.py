"""The names of `formats_pkg.reading`, under their first address."""

from formats_pkg.reading import Reader, ReadOptions, read_recording

__all__ = ["ReadOptions", "Reader", "read_recording"]
