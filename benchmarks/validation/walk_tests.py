"""Walk tests against the simulator's truth, and the real 10 m walk."""

from dataclasses import replace

import numpy as np

from benchmarks import DATA
from benchmarks.markdown import table
from core_pkg import joints as j
from core_pkg.arrays import Floats
from core_pkg.recording import Cue
from gait_pkg.protocols.up_and_go import PHASES
from sim_pkg.lab import simulate
from sim_pkg.walker import Walk, timed_up_and_go, walk
from walkway_pkg.pipeline import analyze
from walkway_pkg.settings import Settings

CUE_S = 0.7


def timed_walk_errors_s(count: int) -> Floats:
    errors_s = []
    for i in range(count):
        motion = walk(Walk(0.7 + 0.1 * i, 90 + 4 * i, start_m=(-0.2, 0), distance_m=12, seed=i))
        lab, times_s = simulate("geerse", motion, i), motion.times(1000)
        true_s = times_s[
            np.argmax(motion.positions(times_s)[:, [j.ANKLE_LEFT, j.ANKLE_RIGHT], 0].max(axis=1) > 10)
        ]
        result = analyze(replace(lab.recording, cue=Cue(CUE_S, "10mwt")), Settings(lab.calibration))
        errors_s.append(result.people[0].protocol["time_s"] - (true_s - CUE_S))
    return np.array(errors_s)


def up_and_go_errors_s(count: int) -> Floats:
    """[trial, (whole test, each phase)]"""
    errors_s = []
    for i in range(count):
        walker = Walk(0.6 + 0.07 * i, 90 + 3 * i, start_m=(1.5, 0), seed=i)
        motion = timed_up_and_go(walker, rise_s=2.2 - 0.1 * i, sit_s=2.4 - 0.1 * i)
        lab = simulate("mueller", motion, i)
        test = (
            analyze(replace(lab.recording, cue=Cue(CUE_S, "tug")), Settings(lab.calibration))
            .people[0]
            .protocol
        )
        phases_s = [test["phases"][name]["duration_s"] - np.ptp(motion.phases[name]) for name in PHASES]
        errors_s.append([test["time_s"] - (motion.phases["sit"][1] - CUE_S), *phases_s])
    return np.array(errors_s)


def section() -> str:
    errors_s = np.column_stack([timed_walk_errors_s(10), up_and_go_errors_s(10)])
    names = ["10 m time", "Timed Up and Go", *(f"its `{phase}`" for phase in PHASES)]
    rows = [
        [name, f"{e.mean():+.3f}", f"{e.std(ddof=1):.3f}"] for name, e in zip(names, errors_s.T, strict=True)
    ]
    settings = Settings(protocol="10mwt", protocol_settings={"start_line": "world"}, cue_s=0.0)
    kinect, optotrak = (
        analyze(DATA / "optotrak" / f"{n}.csv", settings).people[0].protocol for n in ("kinect", "optotrak")
    )
    return f"""## Walk tests (simulated)

Ten simulated walkers each, from slow to brisk, against their true times. The simulator counts a phase from its very
first movement and we from a threshold, so rising, turning and sitting come out shorter, and the walks between them longer.

{table(["Time", "Bias, s", "SD, s"], rows)}

The one real 10 m test, which starts at its cue, takes {kinect["time_s"]:.2f} s by Kinect and {optotrak["time_s"]:.2f} s by Optotrak.
There is no real recording of a Timed Up and Go.
"""
