"""`walkway analyze` on six minutes and on an hour."""

import tempfile
from dataclasses import replace
from pathlib import Path

from benchmarks.performance import Row
from benchmarks.performance.release import Environment, released, run_python
from recording_pkg.bags.exporter import BagExporter
from sim_pkg.lab import simulate
from sim_pkg.walker import Walk, walk

# The peak is read in the child, because one that is forked from here starts with this process's peak.
_ANALYZE = """
import sys
from walkway_pkg.cli import main
status = main(sys.argv[1:])
print(next(line.split()[1] for line in open("/proc/self/status") if line.startswith("VmHWM")))
sys.exit(status)
"""


def _analyze(bag: Path, environment: Environment) -> tuple[float, float]:
    spent_s, printed = run_python(environment, "-c", _ANALYZE, "analyze", bag, "--out", f"{bag}-out")
    return spent_s, int(printed.split()[-1]) * 1024 / 1e6


def measure() -> list[Row]:
    lab, runs = simulate("mueller", walk(Walk(distance_m=7.5, out_and_back=True, laps=300))), []
    assert lab.motions[0].end_s > 3600
    with tempfile.TemporaryDirectory() as folder:
        for length_s in (360, 3600):
            streams = tuple(stream.between(0, length_s) for stream in lab.recording.streams)
            bag = Path(folder) / str(length_s)
            BagExporter().write(replace(lab.recording, streams=streams, calibration=lab.calibration), bag)
            runs.append(_analyze(bag, {}))
        old_s, old_mb = _analyze(bag, released())
    (short_s, _), (long_s, peak_mb) = runs
    return [
        Row(
            "One hour against six minutes",
            "at most 11 x the time, under 500 MB",
            f"{long_s / short_s:.1f} x ({long_s:.0f} against {short_s:.1f} s), {peak_mb:.0f} MB",
            long_s <= 11 * short_s and peak_mb < 500,
            "The whole `walkway analyze` command, report included, on simulated six-sensor bags of unbroken walking.",
            f"{old_s:.0f} s, {old_mb:.0f} MB",
            old_s / long_s,
        )
    ]
