"""One node's process, with its output relayed line by line.

Most of a node's start is spent importing what all nodes import. So where it is safe, the supervisor imports
that once and forks. Elsewhere, as on Windows, each node gets a new interpreter.
"""

from __future__ import annotations

import multiprocessing
import os
import subprocess
import sys
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from typing import Protocol

from walkway_pkg.lab import tether
from walkway_pkg.lab.preload import preload
from walkway_pkg.nodes import NodeSpec

OnLine = Callable[[bytes], None]
_OWN_GROUP = getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0)  # Ctrl-C is for the supervisor alone.
_TRACING_THREADS = 2  # Importing rclpy starts two that sleep unless ROS is traced. DDS starts many more.


class Child(Protocol):
    pipes: list[int]  # Our ends, which a forked sibling must not keep open.

    def poll(self) -> int | None:
        """The exit status, once it has ended. Call it often."""

    def ask_to_stop(self) -> None: ...

    def finish(self, timeout_s: float) -> None:
        """Wait for its end and its last words, and kill it after this long."""


def start(node: NodeSpec, on_line: OnLine, siblings: Sequence[Child]) -> Child:
    if _can_fork():
        preload(node)
    if _can_fork():  # An import may have started a thread.
        return _Forked(node, on_line, [pipe for sibling in siblings for pipe in sibling.pipes])
    return _Spawned(node, on_line)


def _can_fork() -> bool:
    """Another thread may hold a lock, which nobody would release in the copy."""
    if sys.platform != "linux" or find_spec("setproctitle") is None:
        return False
    native_threads = len(list(Path("/proc/self/task").iterdir()))
    return threading.active_count() == 1 and native_threads <= 1 + _TRACING_THREADS


class _Spawned:
    def __init__(self, node: NodeSpec, on_line: OnLine) -> None:
        self.pipes: list[int] = []  # Nothing is forked beside the thread that reads them.
        self._process = subprocess.Popen(
            [sys.executable, "-u", "-m", tether.__name__, node.module, *node.ros_arguments],
            env={"OPENBLAS_NUM_THREADS": "1", **os.environ},  # Small matrices, many processes.
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            start_new_session=True,
            creationflags=_OWN_GROUP,
        )
        self._reader = threading.Thread(target=self._relay, args=[on_line], daemon=True)
        self._reader.start()

    def poll(self) -> int | None:
        return self._process.poll()

    def ask_to_stop(self) -> None:
        assert self._process.stdin
        self._process.stdin.close()

    def finish(self, timeout_s: float) -> None:
        self.ask_to_stop()
        try:
            self._process.wait(timeout_s)
        except subprocess.TimeoutExpired:
            self._process.kill()
            self._process.wait()
        self._reader.join(2)

    def _relay(self, on_line: OnLine) -> None:
        assert self._process.stdout
        with self._process.stdout as output:
            for line in output:
                on_line(line)


class _Forked:
    def __init__(self, node: NodeSpec, on_line: OnLine, siblings_pipes: Sequence[int]) -> None:
        self._on_line, self._unfinished_line = on_line, b""
        its_tether, self._tether = os.pipe()
        self._output, its_output = os.pipe()
        os.set_blocking(self._output, False)
        self.pipes = [self._tether, self._output]
        self._process = multiprocessing.get_context("fork").Process(
            target=_become, args=[node, its_tether, its_output, [*siblings_pipes, *self.pipes]]
        )
        self._process.start()
        os.close(its_tether)
        os.close(its_output)

    def poll(self) -> int | None:
        self._relay()
        return self._process.exitcode

    def ask_to_stop(self) -> None:
        self._close(self._tether)

    def finish(self, timeout_s: float) -> None:
        self.ask_to_stop()
        self._process.join(timeout_s)
        self._process.kill()
        self._process.join()
        self._relay()
        if self._unfinished_line:
            self._on_line(self._unfinished_line)
        self._close(self._output)

    def _relay(self) -> None:
        with suppress(BlockingIOError):
            text = self._unfinished_line + os.read(self._output, 2**16)  # All that a pipe holds.
            *lines, self._unfinished_line = text.split(b"\n")
            for line in lines:
                self._on_line(line)

    def _close(self, pipe: int) -> None:
        if pipe in self.pipes:
            self.pipes.remove(pipe)
            os.close(pipe)


def _become(node: NodeSpec, its_tether: int, its_output: int, foreign_pipes: Sequence[int]) -> None:
    """In the forked process: look like a spawned node, to `ps` too, and run."""
    from setproctitle import setproctitle

    os.setsid()
    for pipe in foreign_pipes:
        os.close(pipe)
    os.dup2(its_output, 1)
    os.dup2(its_output, 2)
    sys.stdout = sys.stderr = open(its_output, "w", buffering=1, encoding="utf-8", errors="replace")  # noqa: SIM115
    sys.argv = [node.module, *node.ros_arguments]
    setproctitle(" ".join([Path(sys.executable).name, "-m", *sys.argv]))
    tether.run(node.module, its_tether)
