"""Keep a list of nodes running, and leave none of them behind."""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from contextlib import suppress

from core_pkg.errors import WalkwayError
from walkway_pkg.lab import children
from walkway_pkg.lab.tether import GRACE_S
from walkway_pkg.nodes import ERROR_PREFIX, NodeSpec

# A node that dies starts again at once, as a patient may be walking. If it keeps dying, the pauses double.
_SHORTEST_PAUSE_S, _LONGEST_PAUSE_S = 0.5, 15.0
_STEADY_S = 30.0  # A node that has lived this long has its earlier deaths forgotten.


class _Kept:
    """One node, through all its lives."""

    def __init__(self, node: NodeSpec, log: Callable[[str], None]) -> None:
        self.node, self._log = node, log
        self.child: children.Child | None = None
        self.due_s = self._started_s = self._next_pause_s = 0.0
        self._error = ""

    def start(self, siblings: Sequence[children.Child]) -> None:
        self._error, self._started_s = "", time.monotonic()
        self.child = children.start(self.node, self._on_line, siblings)

    def bury(self, status: int) -> None:
        """Raises WalkwayError if starting it again would not help."""
        assert self.child
        self.child.finish(0)
        self.child = None
        if self._error and status == 1:
            raise WalkwayError(f"{self.node.name}: {self._error}")
        if self.node.finite and status:
            raise WalkwayError(f"{self.node.name} ended with status {status}")

    def schedule(self, status: int) -> None:
        now_s = time.monotonic()
        pause_s = self._next_pause_s if now_s - self._started_s < _STEADY_S else 0.0
        self._next_pause_s = min(max(2 * pause_s, _SHORTEST_PAUSE_S), _LONGEST_PAUSE_S)
        self.due_s = now_s + pause_s
        when = f"in {pause_s:g} s" if pause_s else "now"
        self._say(f"{self.node.name} ended with status {status}; starting it again {when}")

    def _on_line(self, raw: bytes) -> None:
        line = raw.decode(errors="replace").rstrip()
        if line.startswith(ERROR_PREFIX):
            self._error = line.removeprefix(ERROR_PREFIX)
        else:
            self._say(f"[{self.node.name}] {line}")

    def _say(self, line: str) -> None:
        with suppress(OSError):  # A closed terminal must stop no node.
            self._log(line)


class Supervisor:
    """A context manager. Call `check` often: it starts the nodes, and again whichever has died."""

    def __init__(self, nodes: Sequence[NodeSpec], log: Callable[[str], None]) -> None:
        self._kept = [_Kept(node, log) for node in nodes]

    def __enter__(self) -> Supervisor:
        return self

    def __exit__(self, *_: object) -> None:
        for child in self._children():
            child.ask_to_stop()
        deadline_s = time.monotonic() + GRACE_S + 1
        for child in self._children():
            child.finish(max(deadline_s - time.monotonic(), 0))

    def check(self) -> bool:
        """False once a finite node is done. Raises WalkwayError with a node's configuration error."""
        for kept in self._kept:
            if kept.child and (status := kept.child.poll()) is not None:
                kept.bury(status)
                if kept.node.finite:
                    return False
                kept.schedule(status)
            if kept.child is None and time.monotonic() >= kept.due_s:
                kept.start(self._children())
        return True

    def _children(self) -> list[children.Child]:
        return [kept.child for kept in self._kept if kept.child]
