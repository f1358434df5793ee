"""The function of `formats_pkg.tables`, under its first address."""

from formats_pkg.tables import read_columns

__all__ = ["read_columns"]
