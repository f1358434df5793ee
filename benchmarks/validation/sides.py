"""One-sided against two-sided tracking, in the simulated rig of Müller et al."""

import numpy as np

from benchmarks.markdown import table
from benchmarks.validation import METHODS
from benchmarks.validation.matching import step_errors
from sim_pkg.lab import simulate
from sim_pkg.walker import Walk, walk
from walkway_pkg.pipeline import analyze
from walkway_pkg.settings import Settings

VIEWS = {"both": (), "left": ("kinect1", "kinect3", "kinect5")}
WALKS = 20


def section() -> str:
    walkers = [Walk(speed_m_s=0.8 + 0.04 * i, cadence_steps_min=95 + 1.5 * i, seed=i) for i in range(WALKS)]
    labs = [simulate("mueller", walk(walker), seed=walker.seed) for walker in walkers]
    rows = []
    for name, (fusion, detector) in METHODS.items():
        for view, sensors in VIEWS.items():
            results = [
                analyze(lab.recording, Settings(lab.calibration, fusion, detector, sensors)) for lab in labs
            ]
            errors = [
                step_errors(
                    result.people[0].gait.steps, [step for step in lab.motions[0].steps if step.steady]
                )
                for result, lab in zip(results, labs, strict=True)
            ]
            found = np.concatenate(errors) * [100, 100, 1000]
            cells = (f"{1.96 * column.std(ddof=1):.1f} ({column.mean():+.1f})" for column in found.T)
            rows.append([name, view, len(found), *cells])
    return f"""## One-sided against two-sided tracking (simulated)

{WALKS} simulated walkers from 0.8 to 1.6 m/s in the `mueller` rig, with true poses, against their true steps. Cells are
1.96 SD of the errors per step, and the bias in brackets.

{table(["Method", "Sensors", "Steps", "Length, cm", "Width, cm", "Time, ms"], rows)}
"""
