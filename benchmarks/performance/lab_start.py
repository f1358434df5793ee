"""From `walkway run` to a lab that is ready to record."""

from __future__ import annotations

import shutil
import statistics
import sys
import tempfile
import time
from pathlib import Path

import psutil
import yaml

from benchmarks import ROOT
from benchmarks.performance import Row
from benchmarks.performance.release import Environment, in_turns, released
from core_pkg import topics
from core_pkg.rig import find_rig
from msgs_pkg.msg import Skeletons
from recording_pkg.recorder.client import StudyClient
from sim_pkg.lab import true_calibration
from tests.support.graph import open_graph

ROUNDS = 5


def _write_lab(folder: Path) -> None:
    rig = yaml.safe_load(find_rig("geerse").read_text())
    rig["sensors"] = rig["sensors"][:3]
    (folder / "rig.yaml").write_text(yaml.safe_dump(rig))
    sensors = true_calibration(str(folder / "rig.yaml")).to_dict()["sensors"]
    (folder / "calibration.yaml").write_text(yaml.safe_dump({"format": 1, "sensors": sensors}))


def _share_messages() -> None:
    """Or the release's `run` would build its own messages into this environment, in place of ours."""
    theirs = Path(released()["PYTHONPATH"], "walkway_share", "msgs_pkg")
    shutil.rmtree(theirs)
    shutil.copytree(ROOT / "msgs_pkg", theirs)


def _time_to_ready_s(environment: Environment) -> tuple[float, float]:
    """On the wall clock, and of the processor."""
    with tempfile.TemporaryDirectory() as scratch, open_graph(Path(scratch)) as graph:
        _write_lab(graph.folder)
        study, fused = StudyClient(graph.node), graph.collect(Skeletons, topics.FUSED_SKELETONS)
        start_s = time.perf_counter()
        run = graph.spawn([sys.executable, "-m", "walkway_pkg", "run", "rig.yaml"], environment)
        graph.wait(lambda: fused and not study.faults() and graph.node.count_publishers(topics.STEPS))
        spent_s, supervisor = time.perf_counter() - start_s, psutil.Process(run.pid)
        return spent_s, sum(sum(process.cpu_times()[:4]) for process in (supervisor, *supervisor.children()))


def measure() -> list[Row]:
    _share_messages()
    runs = in_turns(_time_to_ready_s, ROUNDS)
    ours_s, theirs_s = (statistics.median(wall_s for wall_s, _ in each) for each in runs)
    our_work_s, their_work_s = (statistics.median(work_s for _, work_s in each) for each in runs)
    return [
        Row(
            "From `walkway run` to ready",
            "half of the release's time",
            f"{ours_s:.1f} s ({our_work_s:.1f} s of processor time)",
            ours_s <= theirs_s / 2,
            "Three simulated sensors, until the recorder hears them all, fusion publishes and the gait node "
            f"is up; the median of {ROUNDS} runs.",
            f"{theirs_s:.1f} s ({their_work_s:.1f} s)",
            theirs_s / ours_s,
        )
    ]
