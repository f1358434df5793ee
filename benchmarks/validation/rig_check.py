"""The check of each trial against its calibration: simulated faults, and real walks."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from benchmarks import DATA
from benchmarks.markdown import table
from benchmarks.validation import six_kinect
from calibration_pkg import codes
from calibration_pkg.check import check_trial
from calibration_pkg.walker import calibrate_from_walks
from core_pkg.calibration import Calibration, Placement
from core_pkg.findings import Finding
from core_pkg.pose import LINK_FROM_OPTICAL, Pose
from core_pkg.recording import Recording
from core_pkg.rig import load_rig
from formats_pkg.reading import read_recording
from gait_pkg.results import TrialResult
from sim_pkg.kinect import observe
from sim_pkg.motion import Motion
from sim_pkg.walker import Walk, walk
from walkway_pkg.pipeline import analyze
from walkway_pkg.settings import Settings

FIRST_SEED = 1000  # The check's settings were chosen on seeds below this.
FAULTY_TRIALS, SOUND_TRIALS = 12, 50  # Per rig.
RIG_CODES = (codes.CLOCK_STEP.code, codes.SENSOR_MOVED.code, codes.SENSOR_DISAGREES.code)


@dataclass(frozen=True)
class Fault:
    name: str
    delay_s: float = 0.0
    turn_deg: float = 0.0

    @property
    def code(self) -> str:
        return codes.CLOCK_STEP.code if self.delay_s else codes.SENSOR_MOVED.code


FAULTS = (
    Fault("A clock off by 50 ms", delay_s=0.05),
    Fault("By 0.5 s", delay_s=0.5),
    Fault("By 5 s", delay_s=5.0),
    Fault("A tripod turned by 3°", turn_deg=3.0),
    Fault("By 10°", turn_deg=10.0),
)


@dataclass(frozen=True)
class Trial:
    seed: int
    motion: Motion
    poses: dict[str, Pose]
    recording: Recording

    @property
    def calibration(self) -> Calibration:
        return Calibration({name: Placement.of(pose) for name, pose in self.poses.items()})

    def with_fault(self, fault: Fault) -> tuple[str, Recording]:
        """Each sensor in turn is struck, one way and then the other."""
        lap, index = divmod(self.seed, len(self.poses))
        sign, streams = (-1) ** lap, list(self.recording.streams)
        name = streams[index].sensor
        if fault.turn_deg:
            pose, turn = self.poses[name], Pose.from_rpy_deg([0, 0, 0], [0, 0, sign * fault.turn_deg])
            turned = Pose(turn.rotation @ pose.rotation, pose.translation_m)
            streams[index] = observe(self.motion, turned, sensor=name, seed=self.seed)
        streams[index] = streams[index].shifted(sign * fault.delay_s)
        return name, replace(self.recording, streams=tuple(streams))


def rigs() -> list[tuple[dict[str, Pose], float]]:
    """Poses, and the length of the walk: a chain of four, two facing pairs, and three around a room."""

    def shipped(name: str) -> dict[str, Pose]:
        return {sensor.name: pose for sensor in load_rig(name).sensors[:4] if (pose := sensor.planned_pose)}

    around = {"a": (-1.0, 0.0, 0), "b": (3.5, 2.6, -120), "c": (3.5, -2.6, 120)}
    room = {
        name: Pose.from_rpy_deg([x, y, 0.9], [0, 6, yaw_deg]) @ LINK_FROM_OPTICAL
        for name, (x, y, yaw_deg) in around.items()
    }
    return [(shipped("geerse"), 11.0), (shipped("mueller"), 7.0), (room, 4.5)]


def trials(count: int) -> Iterator[Trial]:
    for poses, distance_m in rigs():
        for seed in range(FIRST_SEED, FIRST_SEED + count):
            speed_m_s = np.random.default_rng(seed).uniform(0.4, 1.5)
            motion = walk(Walk(speed_m_s, 65 + 37 * speed_m_s, distance_m=distance_m, seed=seed))
            streams = [observe(motion, pose, sensor=name, seed=seed) for name, pose in poses.items()]
            yield Trial(seed, motion, poses, Recording("simulated", tuple(streams)))


def rig_findings(findings: tuple[Finding, ...] | list[Finding]) -> list[tuple[str, str | None]]:
    return [(finding.code, finding.sensor) for finding in findings if finding.code in RIG_CODES]


def step_changes_m(result: TrialResult, untouched: TrialResult) -> list[float]:
    """For each used step of the untouched rig, its length's or width's change; infinite if it is lost."""
    steps = [step for step in result.people[0].gait.steps if step.used]
    changes_m = []
    for true in (step for step in untouched.people[0].gait.steps if step.used):
        same = [s for s in steps if s.side == true.side and abs(s.time_s - true.time_s) < 0.2]
        changes_m += [max(abs(s.length_m - true.length_m), abs(s.width_m - true.width_m)) for s in same] or [
            np.inf
        ]
    return changes_m


def simulated_rows() -> list[list[str]]:
    named: dict[Fault, list[bool]] = {fault: [] for fault in FAULTS}
    changes_m: dict[Fault, list[float]] = {fault: [] for fault in FAULTS}
    alarms = []
    for trial in trials(SOUND_TRIALS):
        alarms.append(bool(check_trial(trial.recording.streams, trial.calibration).findings))
        if trial.seed >= FIRST_SEED + FAULTY_TRIALS:
            continue
        settings = Settings(trial.calibration)
        untouched = analyze(trial.recording, settings)
        for fault in FAULTS:
            name, recording = trial.with_fault(fault)
            result = analyze(recording, settings)
            named[fault].append(rig_findings(result.findings) == [(fault.code, name)])
            changes_m[fault] += step_changes_m(result, untouched)
    rows = [
        [fault.name, _share(named[fault]), f"{np.mean(np.less(changes_m[fault], 0.025)):.1%}"]
        for fault in FAULTS
    ]
    return [*rows, ["No fault: any sensor named", _share(alarms), ""]]


def real_rows() -> list[list[str]]:
    rows, walks = [], six_kinect.walks()
    for people in (("human1", "human2"), ("human3", "human4")):
        own = {name: each for name, each in walks.items() if name.startswith(people)}
        alarms = {
            name: _repairs(each, six_kinect.calibration(name.split("_")[0])) for name, each in own.items()
        }
        told = "; ".join(f"`{name}`: {text}" for name, text in alarms.items() if text)
        rows.append([f"{' and '.join(people)}", _share([bool(text) for text in alarms.values()]), told])
    hard = DATA / "six-kinect-hard"
    calibration = calibrate_from_walks([read_recording(path) for path in sorted(hard.glob("human7_normal*"))])
    for name in ("human7_trendelenburg1", "human7_lurch3"):
        text = _repairs(read_recording(hard / name), calibration)
        rows.append([f"`{name}`, with known steps", _share([bool(text)]), text])
    return rows


def _repairs(recording: Recording, calibration: Calibration) -> str:
    checked = check_trial(recording.streams, calibration)
    clocks = [f"{r.sensor} by {1000 * r.clock_step_s:+.0f} ms" for r in checked.repairs if r.clock_step_s]
    others = [f"{f.code} {f.sensor}" for f in checked.findings if f.code != codes.CLOCK_STEP.code]
    return ", ".join([*clocks, *others])


def _share(flags: list[bool]) -> str:
    return f"{sum(flags)} of {len(flags)}"


def section() -> str:
    header = ["Fault (simulated)", "That sensor and cause alone named", "Steps within 2.5 cm"]
    return f"""## The check of each trial (simulated and real)

Walkers from 0.4 to 1.5 m/s pass three simulated rigs of three or four sensors, on seeds that the settings never saw.
A step counts if it is used and its length and width stay within 2.5 cm of the untouched rig's. The targets are the
right sensor in 90 % of trials, and false alarms in under 2 %.

{table(header, simulated_rows())}

The real six-Kinect walks use the calibration from that person's normal walks. The settings were chosen on people 1, 2
and 7. The data list no faults for people 1 to 4, so each alarm there counts as false, though calibrating on that walk alone
finds the same step of the clock.

{table(["Real walks", "Alarms", "Sensors corrected"], real_rows())}
"""
