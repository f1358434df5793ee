"""Following a trial from the command line until it is in the study folder."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from recording_pkg.recorder.client import StudyClient


def follow(client: StudyClient, trial_id: str) -> int:
    """Prints the trial's folder. The exit status is 1 unless it is complete."""
    from tqdm import tqdm

    with tqdm(total=100, desc="Collecting", bar_format="{l_bar}{bar}", leave=False, disable=None) as bar:

        def show(trial: Any) -> None:
            bar.update(round(100 * trial.progress) - bar.n)

        trial = client.wait_until_collected(trial_id, show)
    for problem in trial.problems:
        print(f"warning: {problem}", file=sys.stderr)
    print(f"Trial {trial.number} is {trial.state}", file=sys.stderr)
    print(trial.folder)
    return int(trial.state != "complete")
