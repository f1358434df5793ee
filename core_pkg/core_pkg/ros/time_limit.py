"""Time limits on starting and ending DDS, which can hang for ever in both.

It hangs with the interpreter's lock held, so no Python code of this process can run. `faulthandler` can
still end the process, and a small process beside it says why.
"""

from __future__ import annotations

import faulthandler
import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from core_pkg.errors import ConfigError
from core_pkg.ros.discovery import use_our_profile
from core_pkg.ros.release import require_recent_ros

LIMIT_VARIABLE = "WALKWAY_DDS_START_S"
_START_S = 20.0  # It takes a tenth of a second on an idle PC.
_EXIT_S = 8.0
_SPEAK_IF_WOKEN = "import os, sys; os.read(0, 1) and sys.exit(sys.argv[1])"


@contextmanager
def limited_start(prefix: str = "error: ") -> Iterator[None]:
    """Put it around `rclpy.init` and the first node. DDS then starts with our settings.

    Past the limit, the process exits with status 1.
    """
    require_recent_ros()
    use_our_profile()
    limit_s = _start_limit_s()
    message = (
        f"{prefix}the ROS middleware (DDS) did not start within {limit_s:g} s. Try again. If it hangs again, "
        "end every ROS program on this PC and run `fastdds shm clean`, or restart the PC."
    )
    command = [sys.executable, "-I", "-S", "-c", _SPEAK_IF_WOKEN, message]
    with subprocess.Popen(command, stdin=subprocess.PIPE, start_new_session=True) as speaker:
        assert speaker.stdin
        faulthandler.dump_traceback_later(limit_s, exit=True, file=speaker.stdin)
        try:
            yield
        finally:
            lift_limit()


def limit_exit() -> None:
    """Call it when the work is done and said. The wheels' DDS can hang when it ends during discovery."""
    faulthandler.dump_traceback_later(_EXIT_S, exit=True, file=os.open(os.devnull, os.O_WRONLY))


def lift_limit() -> None:
    faulthandler.cancel_dump_traceback_later()


def _start_limit_s() -> float:
    text = os.environ.get(LIMIT_VARIABLE, "").strip()
    try:
        limit_s = float(text.replace(",", ".") or _START_S)
    except ValueError:
        limit_s = 0.0
    if not 0 < limit_s <= 3600:
        raise ConfigError(f"{LIMIT_VARIABLE} must be a number of seconds up to 3600, not `{text[:40]}`")
    return limit_s
