"""A large study: its first analysis on all cores, and a second run after one trial has changed."""

from __future__ import annotations

import json
import os
import resource
import shutil
import sys
import tempfile
from pathlib import Path

from benchmarks import DATA
from benchmarks.performance import Row
from benchmarks.performance.release import released, run_python
from benchmarks.validation import six_kinect

SIZES = (100, 1000)
RELEASE_UP_TO = 100  # The release takes about a second a trial.
PERSON = "human1"
BUSY_SHARE = 0.85  # Of all cores. The rest is Python's start, the disk and the tables at the end.


def _make_study(folder: Path, size: int) -> list[Path]:
    """Each trial is a link to a real walk. The first is a copy, so that it can be changed."""
    walks = sorted((DATA / "six-kinect").resolve().glob(f"{PERSON}_*"))
    trials = [folder / f"trial{number:04d}" for number in range(size)]
    shutil.copytree(walks[0], trials[0], copy_function=shutil.copyfile)
    trials[0].chmod(0o755)
    for number, trial in enumerate(trials[1:], 1):
        trial.symlink_to(walks[number % len(walks)])
    return trials


def _cpu_s() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def _written_ns(out: Path) -> dict[Path, int]:
    return {file: file.stat().st_mtime_ns for file in out.glob("*/result.json")}


def _measure(folder: Path, size: int) -> list[Row]:
    trials, calibration, out = _make_study(folder, size), folder / "calibration.yaml", folder / "out"
    sensors = six_kinect.calibration(PERSON).to_dict()["sensors"]
    calibration.write_text(json.dumps({"format": 1, "sensors": sensors}))
    command = ("-m", "walkway_pkg", "analyze", *trials, "--calibration", calibration, "--out")

    cpu_before_s = _cpu_s()
    first_s, _ = run_python({}, *command, out)
    busy_cores = (_cpu_s() - cpu_before_s) / first_s
    before_ns = _written_ns(out)
    with next(trials[0].iterdir()).open("a") as changed:
        changed.write("\n")
    second_s, _ = run_python({}, *command, out)
    redone = sum(written_ns != before_ns[file] for file, written_ns in _written_ns(out).items())
    old_s = run_python(released(), *command, folder / "old")[0] if size <= RELEASE_UP_TO else None

    cores = len(os.sched_getaffinity(0))
    method = "Links to real six-Kinect walks, through the whole command with their reports."
    first = Row(
        f"A study of {size:,} trials",
        "all cores",
        f"{first_s:.1f} s, {busy_cores:.1f} of {cores} cores",
        busy_cores >= BUSY_SHARE * cores,
        method if size == SIZES[0] else "",
        f"{old_s:.0f} s" if old_s else "",
        old_s / first_s if old_s else None,
    )
    again = f"The {size:,} again, with one changed"
    return [first, Row(again, "only that one", f"{second_s:.1f} s, {redone} analysed", redone == 1, "")]


def measure(sizes: tuple[int, ...] = SIZES) -> list[Row]:
    rows = []
    for size in sizes:
        with tempfile.TemporaryDirectory() as scratch:
            rows += _measure(Path(scratch), size)
    return rows


if __name__ == "__main__":  # With sizes of one's own.
    for row in measure(tuple(map(int, sys.argv[1:])) or SIZES):
        print(f"{row.work}: {row.measured} ({row.released})")
