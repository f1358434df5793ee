"""From the files of real six-sensor walks to their results, and the whole command for one walk."""

from __future__ import annotations

import json
import statistics
import tempfile
from dataclasses import replace
from pathlib import Path

from benchmarks import DATA
from benchmarks.performance import Row
from benchmarks.performance.release import in_turns, run_python
from benchmarks.validation import six_kinect
from recording_pkg.bags.exporter import BagExporter

ROUNDS = 3
# It uses only documented names, so that the release can run it too.
_ANALYZE = """
import json, sys, time
from core_pkg.calibration import Calibration
from gait_pkg.result_file import to_dict
from walkway_pkg.pipeline import analyze
from walkway_pkg.settings import Settings
jobs = [(source, Settings(Calibration.load(file))) for source, file in json.loads(sys.argv[1])]
analyze(*jobs[0])
start_s = time.process_time()
for job in jobs:
    to_dict(analyze(*job))
print(time.process_time() - start_s)
"""


def _times_real_time(sources: dict[str, Path], calibrations: Path) -> tuple[float, float]:
    """This checkout's, and the release's."""
    jobs = [
        [str(source), str(calibrations / f"{name.split('_')[0]}.yaml")] for name, source in sources.items()
    ]
    walked_s = sum(
        max(s.stamps_s[-1] for s in walk.streams) - min(s.stamps_s[0] for s in walk.streams)
        for walk in six_kinect.walks().values()
    )
    ours_s, theirs_s = in_turns(
        lambda env: float(run_python(env, "-c", _ANALYZE, json.dumps(jobs))[1]), ROUNDS
    )
    return walked_s / min(ours_s), walked_s / min(theirs_s)


def _whole_command_s(folder: Path) -> tuple[float, float]:
    walk = DATA / "six-kinect" / "human1_normal1"
    command = (
        "-m",
        "walkway_pkg",
        "analyze",
        walk,
        "--calibration",
        folder / "human1.yaml",
        "--out",
        folder / "out",
    )
    ours_s, theirs_s = in_turns(lambda env: run_python(env, *command)[0], 7)
    return statistics.median(ours_s), statistics.median(theirs_s)


def measure() -> list[Row]:
    walks = six_kinect.walks()
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for person in {name.split("_")[0] for name in walks}:
            # Only the poses and clocks, which are all that the release can read.
            sensors = six_kinect.calibration(person).to_dict()["sensors"]
            (folder / f"{person}.yaml").write_text(json.dumps({"format": 1, "sensors": sensors}))
        for name, walk in walks.items():
            BagExporter().write(replace(walk, findings=()), folder / name)
        text, old_text = _times_real_time({name: DATA / "six-kinect" / name for name in walks}, folder)
        bags, old_bags = _times_real_time({name: folder / name for name in walks}, folder)
        command_s, old_command_s = _whole_command_s(folder)
    return [
        Row(
            "Offline, six sensors from text files",
            "1.3 times the release's speed",
            f"{text:.0f} x real time",
            text >= 1.3 * old_text,
            f"The {len(walks)} real six-Kinect walks, calibrated beforehand, without a report or Python's "
            f"start; one core's CPU time, the best of {ROUNDS} runs. The release neither checks the rig and the "
            "conditions, nor finds angles and intervals. A walk lasts only 7 s, so fixed costs dominate.",
            f"{old_text:.0f} x",
            text / old_text,
        ),
        Row(
            "The same from bags",
            "500 x real time",
            f"{bags:.0f} x real time",
            bags >= 500,
            "",
            f"{old_bags:.0f} x",
            bags / old_bags,
        ),
        Row(
            "One walk, the whole command with its report",
            "no slower",
            f"{command_s:.2f} s",
            command_s <= old_command_s,
            "",
            f"{old_command_s:.2f} s",
            old_command_s / command_s,
        ),
    ]
