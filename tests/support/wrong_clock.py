"""A wall clock of its own for a process, its DDS included. (libfaketime 0.9.10 breaks Python's `sleep`.)"""

import shutil
import struct
import subprocess
import sys
from pathlib import Path

import pytest


class WrongClock:
    """Start the process with `env`. Its clock then reads the true time plus the error."""

    def __init__(self, path, error_s):
        library, source = path.with_name("wrong_clock.so"), Path(__file__).with_suffix(".c")
        if sys.platform != "linux" or not shutil.which("cc"):
            pytest.skip("a clock of its own for a process needs Linux and a C compiler")
        if not library.exists():
            subprocess.run(["cc", "-shared", "-fPIC", "-o", library, source, "-ldl"], check=True)
        self._path, self.env = path, {"LD_PRELOAD": str(library), "WRONG_CLOCK": str(path)}
        path.touch()
        self.set(error_s)

    def set(self, error_s):
        with self._path.open("r+b") as mapped:
            mapped.write(struct.pack("q", round(error_s * 1e9)))
