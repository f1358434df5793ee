"""The interface of `formats_pkg.exporters`, under its first address."""

from formats_pkg.exporters import Exporter

__all__ = ["Exporter"]
