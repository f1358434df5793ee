"""Record one trial in the running lab, and print its verdict and folder.

Enter or Ctrl-C stops the trial. The lab goes on recording and collecting if this command is ended otherwise.
"""

from __future__ import annotations

import os
import signal
import sys
import threading
import time
from argparse import ArgumentParser, Namespace
from contextlib import suppress
from typing import TYPE_CHECKING

from core_pkg.schema import require
from walkway_pkg.cli.trial_progress import follow, running_lab, tell_what_was_saved

if TYPE_CHECKING:
    from msgs_pkg.msg import TrialState
    from recording_pkg.recorder.client import StudyClient

_COUNTDOWN = {-3: "3", -2: "2", -1: "1", 0: "Go"}  # By seconds from the cue.


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("project", nargs="?", metavar="PROJECT")
    parser.add_argument("subject", nargs="?", metavar="SUBJECT", help="a code, never a name")
    parser.add_argument("--visit", default="", help="default: today's date")
    parser.add_argument("--protocol", default="", help="a walk test; see `walkway plugins`")
    parser.add_argument(
        "--cue", type=float, metavar="S", help="seconds until the start cue; 4 with a walk test"
    )
    parser.add_argument("--duration", type=float, metavar="S", help="stop after this many seconds")
    parser.add_argument("--stop", action="store_true", help="stop the trial that is being recorded")


def run(args: Namespace) -> int:
    from recording_pkg.recorder.client import LabSilentError
    from recording_pkg.recorder.plan import MAX_TRIAL_S

    require(args.stop or args.subject is not None, "give a project and a subject code")
    require(
        args.duration is None or 0 < args.duration < MAX_TRIAL_S,
        f"the duration must be 0 to {MAX_TRIAL_S:g} s",
    )
    signal.signal(signal.SIGINT, signal.default_int_handler)  # A background job inherits it as ignored.
    with running_lab() as client:
        trial = client.stop() if args.stop else _start(client, args)
        try:
            if not args.stop:
                _record(client, trial, args.duration)
            return follow(client, trial.id)
        except LabSilentError:
            return tell_what_was_saved(trial)


def _start(client: StudyClient, args: Namespace) -> TrialState:
    from recording_pkg.recorder.plan import CUE_DELAY_S
    from walkway_pkg.lab.rig_warnings import warn_of_rig_faults

    warn_of_rig_faults(client.node)
    for fault in [*client.wait_for_recorders(timeout_s=3), *client.low_disks()]:
        print(f"warning: {fault}", file=sys.stderr)
    delay_s = CUE_DELAY_S if args.protocol and args.cue is None else args.cue
    return client.start(args.project, args.subject, args.visit, protocol=args.protocol, cue_delay_s=delay_s)


def _record(client: StudyClient, trial: TrialState, duration_s: float | None) -> None:
    with suppress(KeyboardInterrupt):
        if duration_s:
            client.stop(trial.id, trial.start_s + duration_s)
        print(
            f"Recording trial {trial.number} of {trial.subject}. Enter or Ctrl-C stops it.", file=sys.stderr
        )
        entered = _watch_keyboard()
        calls = [(trial.cue_s + s, word) for s, word in _COUNTDOWN.items() if trial.cue_s + s > trial.start_s]
        while not entered.is_set() and (client.trial(trial.id) or trial).state == "recording":
            client.require_lab()
            if calls and time.time() >= calls[0][0]:
                print(calls.pop(0)[1] + "\a" * sys.stderr.isatty(), file=sys.stderr, flush=True)
            time.sleep(0.01)
    client.stop(trial.id)


def _watch_keyboard() -> threading.Event:
    entered = threading.Event()

    def watch() -> None:
        with suppress(OSError):
            if os.read(0, 1024):  # Python cannot exit cleanly while a thread holds sys.stdin.
                entered.set()

    if os.isatty(0):
        threading.Thread(target=watch, daemon=True).start()
    return entered
