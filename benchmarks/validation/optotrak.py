"""Four real Kinects against Optotrak."""

from benchmarks import DATA
from benchmarks.markdown import table
from benchmarks.validation import METHODS
from benchmarks.validation.matching import step_errors
from core_pkg.arrays import Floats
from walkway_pkg.pipeline import analyze
from walkway_pkg.settings import Settings


def errors(detector: str = "velocity") -> Floats:
    kinect, optotrak = (
        analyze(DATA / "optotrak" / f"{system}.csv", Settings(detector=detector)).people[0].gait.steps
        for system in ("kinect", "optotrak")
    )
    return step_errors(kinect, [step for step in optotrak if step.used])


def section() -> str:
    rows = []
    for name, (_, detector) in METHODS.items():
        found = errors(detector) * [100, 100, 1000]
        spreads, biases = 1.96 * found.std(axis=0, ddof=1), found.mean(axis=0)
        rows.append(
            [name, len(found), *(f"{s:.1f} ({b:+.1f})" for s, b in zip(spreads, biases, strict=True))]
        )
    return f"""## Kinect against Optotrak (real)

One 10 m walk, seen from one side by four Kinects and by Optotrak. Both halves go through the same method. Cells are
1.96 SD of the differences per step, and the bias in brackets.

{table(["Method", "Steps", "Length, cm", "Width, cm", "Time, ms"], [*rows, ["Target", "", 5, 2, 50]])}

This is the only real Kinect walk with a reference, and it informed the default, so these figures are not
held out. The one-sided view makes steps too wide, as Müller et al. also found.
"""
