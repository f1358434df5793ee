"""Keep a list of nodes running, and leave none of them behind."""

from __future__ import annotations

import os
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress

from core_pkg.errors import WalkwayError
from walkway_pkg.lab.tether import GRACE_S
from walkway_pkg.nodes import ERROR_PREFIX, NodeSpec

_FIRST_PAUSE_S, _LONGEST_PAUSE_S = 0.5, 15.0
_STEADY_S = 30.0  # A node that has lived this long starts again after the shortest pause.
_OWN_GROUP = getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0)  # Ctrl-C is for the supervisor alone.


class _Child:
    def __init__(self, node: NodeSpec, env: Mapping[str, str], log: Callable[[str], None]) -> None:
        self.node, self.error, self.started_s = node, "", time.monotonic()
        self.process = subprocess.Popen(
            [sys.executable, "-u", "-m", "walkway_pkg.lab.tether", node.module, *node.ros_arguments],
            env=env,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            start_new_session=True,
            creationflags=_OWN_GROUP,
        )
        self._reader = threading.Thread(target=self._relay, args=[log], daemon=True)
        self._reader.start()

    def ask_to_stop(self) -> None:
        assert self.process.stdin
        self.process.stdin.close()

    def finish(self, deadline_s: float) -> None:
        self.ask_to_stop()
        try:
            self.process.wait(max(deadline_s - time.monotonic(), 0))
        except subprocess.TimeoutExpired:
            self.process.kill()
            self.process.wait()
        self._reader.join(2)

    def _relay(self, log: Callable[[str], None]) -> None:
        assert self.process.stdout
        with self.process.stdout as output:
            for line in (raw.decode(errors="replace").rstrip() for raw in output):
                if line.startswith(ERROR_PREFIX):
                    self.error = line.removeprefix(ERROR_PREFIX)
                else:
                    with suppress(OSError):  # A closed terminal must not block the node.
                        log(f"[{self.node.name}] {line}")


class Supervisor:
    """A context manager. Call `check` often: it starts again whatever has died."""

    def __init__(self, nodes: Sequence[NodeSpec], log: Callable[[str], None]) -> None:
        self._nodes, self._log = nodes, log
        self._env = {"OPENBLAS_NUM_THREADS": "1", **os.environ}  # Small matrices, many processes.
        self._children: dict[str, _Child] = {}
        self._pauses_s: dict[str, float] = {}
        self._due_s = {node.name: 0.0 for node in nodes}

    def __enter__(self) -> Supervisor:
        return self

    def __exit__(self, *_: object) -> None:
        for child in self._children.values():
            child.ask_to_stop()
        deadline_s = time.monotonic() + GRACE_S + 1
        for child in self._children.values():
            child.finish(deadline_s)

    def check(self) -> bool:
        """False once a finite node is done. Raises WalkwayError with a node's configuration error."""
        for node in self._nodes:
            child = self._children.get(node.name)
            if child is None and time.monotonic() >= self._due_s[node.name]:
                self._children[node.name] = _Child(node, self._env, self._log)
            elif child and child.process.poll() is not None:
                self._bury(child)
                if node.finite:
                    return False
                self._schedule(child)
        return True

    def _bury(self, child: _Child) -> None:
        name, status = child.node.name, child.process.returncode
        self._children.pop(name).finish(0)
        if child.error and status == 1:
            raise WalkwayError(f"{name}: {child.error}")
        if child.node.finite and status:
            raise WalkwayError(f"{name} ended with status {status}")

    def _schedule(self, child: _Child) -> None:
        name, now_s = child.node.name, time.monotonic()
        before_s = self._pauses_s.get(name, 0.0) if now_s - child.started_s < _STEADY_S else 0.0
        self._pauses_s[name] = pause_s = min(2 * before_s or _FIRST_PAUSE_S, _LONGEST_PAUSE_S)
        self._due_s[name] = now_s + pause_s
        self._log(f"{name} ended with status {child.process.returncode}; starting it again in {pause_s:g} s")
