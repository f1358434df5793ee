"""Run a node's module until a pipe from the supervisor closes, as it does however the supervisor ends."""

import os
import signal
import sys
import threading
import time
from importlib import import_module

GRACE_S = 10.0  # For a recorder to close its files.


def run(module: str, pipe: int) -> None:
    signal.signal(signal.SIGTERM, signal.SIG_DFL)  # Until the node has its own handler.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)  # Windows loads no DLL while standard input is being read.
    threading.Thread(target=_stop_when_closed, args=[pipe], daemon=True).start()
    import_module(module).main()


def _stop_when_closed(pipe: int) -> None:
    while os.read(pipe, 1024):
        pass
    signal.raise_signal(signal.SIGTERM)
    time.sleep(GRACE_S)
    os._exit(1)


if __name__ == "__main__":
    run(sys.argv.pop(1), os.dup(0))
