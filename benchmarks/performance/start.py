"""How long the command takes to start."""

import os
import statistics
import subprocess
import sys
import time
from pathlib import Path

from benchmarks.performance import Row


def measure() -> list[Row]:
    # Without this variable the ROS wheels restart the interpreter, as they do for a user.
    environment = {
        name: value for name, value in os.environ.items() if name != "_ROS_WHEELS_BOOTSTRAP_COMPLETE"
    }
    spent_s = []
    for _ in range(11):
        start_s = time.perf_counter()
        subprocess.run(
            [Path(sys.executable).parent / "walkway", "--help"],
            env=environment,
            capture_output=True,
            check=True,
        )
        spent_s.append(time.perf_counter() - start_s)
    median_s = statistics.median(spent_s)
    return [
        Row("`walkway --help`", "under 0.3 s", f"{median_s:.2f} s", median_s < 0.3, "The median of 11 runs.")
    ]
