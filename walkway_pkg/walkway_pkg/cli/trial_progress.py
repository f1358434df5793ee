"""Following a trial from the command line until it is in the study folder."""

from __future__ import annotations

import shlex
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from core_pkg.errors import WalkwayError
from core_pkg.ros.time_limit import lift_limit, limit_exit, limited_start
from walkway_pkg.cli.verdicts import verdict_lines

if TYPE_CHECKING:
    from recording_pkg.recorder.client import StudyClient

_SILENCE_S = 10.0  # A study node that has crashed is back well before this.


@contextmanager
def running_lab() -> Iterator[StudyClient]:
    """A client for a command, which must never wait for ever."""
    from recording_pkg.recorder.client import connect

    with ExitStack() as stack:
        stack.callback(lift_limit)  # Once DDS has ended.
        with limited_start():
            client = stack.enter_context(connect(silence_s=_SILENCE_S))
        try:
            yield client
        finally:
            sys.stdout.flush()
            limit_exit()


def follow(client: StudyClient, trial_id: str) -> int:
    """Prints the trial's verdict and folder. The exit status is 1 unless it is complete."""
    from tqdm import tqdm

    with tqdm(total=100, desc="Collecting", bar_format="{l_bar}{bar}", leave=False, disable=None) as bar:

        def show(trial: Any) -> None:
            bar.update(round(100 * trial.progress) - bar.n)

        trial = client.wait_until_collected(trial_id, show)
    for problem in trial.problems:
        _say(f"warning: {problem}")
    _say(f"Trial {trial.number} is {trial.state}")
    with suppress(KeyboardInterrupt):  # A long trial's analysis need not be waited for.
        _say(*_verdict(Path(trial.folder)))
    print(trial.folder)
    return int(trial.state != "complete")


def tell_what_was_saved(trial: Any) -> int:
    """For a trial whose lab has gone. Prints its folder, and gives the exit status."""
    folder = Path(trial.folder)
    _say(f"error: the lab stopped answering before trial {trial.number} of {trial.subject} was collected.")
    _say(*_saved(folder))
    _say("Every PC keeps what it has recorded. Start the lab again to collect it.")
    print(folder)
    return 1


def _verdict(folder: Path) -> list[str]:
    from walkway_pkg.pipeline import analyze

    if not folder.is_dir():
        return ["  For its verdict, run `walkway analyze` on the control PC."]
    try:
        return verdict_lines(analyze(folder).findings)
    except WalkwayError as error:
        return [f"  no verdict: {error}"]


def _saved(folder: Path) -> list[str]:
    from recording_pkg.reading import read_recording

    try:
        recording = read_recording(folder)
    except WalkwayError:
        return ["None of its frames is on this PC."]
    lines = [f"Saved on this PC, where `walkway analyze {shlex.quote(str(folder))}` reads it:"]
    for stream in recording.streams:
        stamps_s = stream.frame_stamps_s
        lines.append(f"  {stream.sensor}: {len(stamps_s)} frames over {stamps_s[-1] - stamps_s[0]:.1f} s")
    lines += [f"  {video.sensor}: depth images" for video in recording.depth]
    return lines + [f"warning: {warning}" for warning in recording.warnings]


def _say(*lines: str) -> None:
    print(*lines, sep="\n", file=sys.stderr, flush=True)
