"""Run a node's module until standard input closes, as it does however the supervisor ends."""

import os
import runpy
import signal
import sys
import threading
import time

GRACE_S = 10.0  # For a recorder to close its files.


def _stop_when_closed(pipe: int) -> None:
    while os.read(pipe, 1024):
        pass
    signal.raise_signal(signal.SIGTERM)
    time.sleep(GRACE_S)
    os._exit(1)


def main() -> None:
    pipe = os.dup(0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)  # Windows loads no DLL while standard input is being read.
    threading.Thread(target=_stop_when_closed, args=[pipe], daemon=True).start()
    runpy.run_module(sys.argv.pop(1), run_name="__main__", alter_sys=True)


if __name__ == "__main__":
    main()
