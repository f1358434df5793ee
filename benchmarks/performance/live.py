"""Delay and load of the live nodes, in real time."""

from __future__ import annotations

import os
import time
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, replace

import numpy as np
import psutil

from benchmarks.performance import Row
from benchmarks.performance.feed import feed
from benchmarks.performance.release import Environment, in_turns
from core_pkg.rig import load_rig
from core_pkg.skeletons import RATE_HZ
from core_pkg.views.resample import ON_TICK
from sim_pkg.kinect import KinectModel
from sim_pkg.lab import Lab, simulate
from sim_pkg.walker import Walk, walk

CROWDED_SENSORS = 64
_SAME_STRIKE_S = 0.1


@dataclass(frozen=True)
class Run:
    p99_ms: float
    lost: int
    load: float
    strike_delays_s: list[float]
    footprint_delays_s: list[float]
    behind_s: float  # How far the sender itself fell behind real time.
    people: float  # The median number in a fused frame.

    @property
    def holds(self) -> bool:
        return not self.lost and self.p99_ms < 100 and self.behind_s < 0.1


@contextmanager
def _on_one_core(nodes: list[psutil.Process]) -> Iterator[None]:
    """The sender stands for the sensors' PCs, so it keeps off that core."""
    cores = os.sched_getaffinity(0)
    theirs = {min(cores)}
    for node in nodes:
        for thread in node.threads():
            os.sched_setaffinity(thread.id, theirs)
    os.sched_setaffinity(0, cores - theirs or cores)
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)


def _run(lab: Lab, environment: Environment, *, one_core: bool = False) -> Run:
    with feed(lab, environment) as fed, _on_one_core(fed.nodes) if one_core else nullcontext():
        start_s, busy_s, sent = time.monotonic(), fed.processor_s(), dict[str, list[tuple[float, float]]]()
        for stamp_s, sensor, message in fed.schedule:
            fed.spin_until(start_s + stamp_s)
            sent.setdefault(sensor, []).append((stamp_s, time.monotonic()))
            fed.publish(stamp_s, sensor, message)
        load = (fed.processor_s() - busy_s) / (time.monotonic() - start_s)
        fed.spin_until(time.monotonic() + 1)
    arrived_s, stamps_s, people = np.array(fed.fused).T
    logs = [np.array(log) for log in sent.values()]
    needed = [
        np.minimum(np.searchsorted(log[:, 0], stamps_s + ON_TICK / RATE_HZ), len(log) - 1) for log in logs
    ]
    delays_s = arrived_s - np.max([log[rows, 1] for log, rows in zip(logs, needed, strict=True)], axis=0)
    expected = int(min(log[-1, 0] for log in logs) * RATE_HZ) - int(fed.schedule[0][0] * RATE_HZ)
    true_s = [step.time_s for step in lab.motions[0].steps if step.steady]
    strikes_s, footprints_s = (_delays_s(heard, true_s, start_s) for heard in (fed.strikes, fed.footprints))
    behind_s = float(np.percentile(np.concatenate([log[:, 1] - start_s - log[:, 0] for log in logs]), 99))
    p99_ms, lost = 1000 * float(np.percentile(delays_s, 99)), max(expected - len(stamps_s), 0)
    return Run(p99_ms, lost, load, strikes_s, footprints_s, behind_s, float(np.median(people)))


def _delays_s(heard: list[tuple[float, float]], true_s: list[float], start_s: float) -> list[float]:
    """From each true strike until the first message about it, with the sensor's own delay."""
    arrivals_s = ([at_s for at_s, stamp_s in heard if abs(stamp_s - s) < _SAME_STRIKE_S] for s in true_s)
    return [
        min(arrived_s) - start_s - strike_s + KinectModel().latency_s
        for strike_s, arrived_s in zip(true_s, arrivals_s, strict=True)
        if arrived_s
    ]


def _holding(run: Run) -> str:
    return f"holds at {run.load:.0%}, p99 {run.p99_ms:.0f} ms" if run.holds else "falls behind"


def _crowd(sensors: int) -> Lab:
    """Müller's pairs, drawn close enough together for all of them to line the same walkway."""
    rig = load_rig("mueller")
    tripods = [
        replace(
            pair, name=f"k{i}", position_m=(4.2 + 5 * (i // 2) / (sensors // 2 - 1), *pair.position_m[1:])
        )
        for i in range(sensors)
        for pair in [rig.sensors[i % 2]]
    ]
    starts_m = [(0.3 + 1.2 * (i // 2), 0.8 * (i % 2) - 0.4) for i in range(6)]
    people = [
        walk(Walk(start_m=start, distance_m=4, out_and_back=True, laps=2, seed=i))
        for i, start in enumerate(starts_m)
    ]
    return simulate(replace(rig, sensors=tuple(tripods)), people)


def measure() -> list[Row]:
    lab, crowd = (
        simulate("mueller", walk(Walk(distance_m=7.5, out_and_back=True, laps=4))),
        _crowd(CROWDED_SENSORS),
    )
    (six,), (old_six,) = in_turns(lambda environment: _run(lab, environment), 1)
    (many,), (old_many,) = in_turns(lambda environment: _run(crowd, environment, one_core=True), 1)
    event_s, old_event_s = (np.percentile(run.strike_delays_s, 99) for run in (six, old_six))
    footprint_s, old_footprint_s = (np.percentile(run.footprint_delays_s, 99) for run in (six, old_six))
    return [
        Row(
            "Live, six sensors",
            "p99 under 5 ms, no frame lost",
            f"p99 {six.p99_ms:.1f} ms, {six.lost} lost, {six.load:.0%} of a core",
            six.p99_ms < 5 and not six.lost,
            "A minute of simulated walking is sent over DDS in real time to the fusion and gait nodes. The delay runs from "
            "publishing the last frame that a tick needs to receiving its fused skeleton.",
            f"{old_six.p99_ms:.1f} ms, {old_six.load:.0%}",
            old_six.p99_ms / six.p99_ms,
        ),
        Row(
            "From a foot strike to its event",
            "under 0.4 s",
            f"p99 {event_s:.2f} s",
            event_s < 0.4,
            f"The {len(six.strike_delays_s)} steady strikes of that run, plus an assumed "
            f"{1000 * KinectModel().latency_s:.0f} ms inside the sensor.",
            f"{old_event_s:.2f} s",
            old_event_s / event_s,
        ),
        Row(
            "From a foot strike to its footprint",
            "under 1 s",
            f"p99 {footprint_s:.2f} s",
            footprint_s < 1,
            "The same, until the first message of its step, provisional or settled. Drawing it is not counted.",
            f"{old_footprint_s:.2f} s",
            old_footprint_s / footprint_s,
        ),
        Row(
            f"Live, {CROWDED_SENSORS} sensors and 6 people",
            "holds 30 Hz on one core",
            _holding(many),
            many.holds and many.people == 6,
            "Both nodes are pinned to one core and the sender to the others. Most sensors see most of the people. It "
            "holds when the frames go out on time, no tick is lost and p99 stays under 100 ms.",
            _holding(old_many),
        ),
    ]
