"""Write docs/performance.md, or with names of topics as arguments, only print those."""

import os
import platform
import re
import sys
from importlib import import_module
from pathlib import Path

os.environ |= {"OPENBLAS_NUM_THREADS": "1", "GAITKIT_AUTO_INSTALL_DEPS": "0"}  # Before they are imported.

import numpy as np
import psutil

from benchmarks import DATA, ROOT
from benchmarks.markdown import table
from benchmarks.performance import Row
from benchmarks.performance.release import COMMIT
from core_pkg.files import write_text

TOPICS = (
    "offline",
    "events",
    "live",
    "markers",
    "long_recording",
    "study",
    "live_memory",
    "lab_start",
    "start",
)


def hardware() -> str:
    processor = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    return (
        f"{os.cpu_count()} cores of {processor[1] if processor else platform.machine()}, "
        f"{psutil.virtual_memory().total / 2**30:.0f} GiB, Python {platform.python_version()}, NumPy {np.__version__}"
    )


def _ratio(row: Row) -> str:
    return "" if row.speedup is None else f"{row.speedup:.2f}"


if __name__ == "__main__":
    if not DATA.is_dir():
        sys.exit(f"error: no recordings in {DATA}; set WALKWAY_DATA")
    rows = []
    for topic in sys.argv[1:] or TOPICS:
        for row in import_module(f"benchmarks.performance.{topic}").measure():
            print(
                f"{'met   ' if row.met else 'MISSED'} {row.work}: {row.measured} ({row.released})", flush=True
            )
            rows.append(row)
    if not sys.argv[1:]:
        figures = [
            [row.work, row.target, row.measured, row.released, _ratio(row), "yes" if row.met else "**no**"]
            for row in rows
        ]
        parts = [
            f"# Performance\n\n`make bench` writes this page. It runs release 0.1 ({COMMIT}) in turns with today's code, "
            f"since times on a shared virtual machine vary by up to a factor of two. Hardware: {hardware()}.",
            table(["Work", "Target", "Measured", "Release 0.1", "Times as fast", "Met"], figures),
            "## Method",
            "\n".join(f"- **{row.work}.** {row.method}" for row in rows if row.method),
        ]
        write_text(ROOT / "docs" / "performance.md", "\n\n".join(parts) + "\n")
