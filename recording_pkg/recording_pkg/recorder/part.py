"""One trial's messages on their way from a host's memory to its disk."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import asdict, dataclass

from core_pkg.errors import WalkwayError
from recording_pkg.bags.writer import McapWriter
from recording_pkg.recorder.memory import Entry, Memory
from recording_pkg.recorder.plan import Order
from recording_pkg.recorder.spool import Spool
from recording_pkg.study import records

ORDER_FILE = "order.json"
LEAD_S = 2.0
_TAIL_S = 10.0  # Frames from before the stop may arrive after it. Merging cuts by their stamps.
_FLUSH_BYTES = 2**20


@dataclass(frozen=True)
class Assignment:
    order: Order
    offset_s: float  # From this host's clock to the control PC's.


class PartWriter:
    """When the disk fails, the messages stay in memory and go into a new file once it works again."""

    def __init__(self, spool: Spool, assignment: Assignment) -> None:
        self.assignment, self.problem = assignment, ""
        self._spool, self._order_file = spool, spool.folder(assignment.order.trial_id) / ORDER_FILE
        self._file: McapWriter | None = None
        self._saved_order: Order | None = None
        self._next = self._last_ns = 0

    def write(self, memory: Memory) -> None:
        entries = [entry for entry in memory.since(self._next) if self._wants(entry)]
        try:
            if not all(entry.topic.latched for entry in entries):
                self._write(entries)
                self._save_order()
            self.problem = ""
        except OSError as error:
            self.problem = f"cannot write to {self._spool.root}: {error.strerror or error}"
            self._abandon()

    def suspend(self) -> None:
        """Close the file, but keep the order for a recorder that starts again."""
        if self._file:
            with suppress(OSError):
                self._file.close()
        self._abandon()

    def finish(self) -> None:
        self.suspend()
        with suppress(OSError):
            self._order_file.unlink()

    def _wants(self, entry: Entry) -> bool:
        order, time_s = self.assignment.order, entry.arrival_s + self.assignment.offset_s
        return time_s <= order.end_s + _TAIL_S and (entry.topic.latched or time_s >= order.start_s - LEAD_S)

    def _write(self, entries: list[Entry]) -> None:
        self._file = self._file or McapWriter(self._spool.next_file(self.assignment.order.trial_id))
        waiting_bytes, last_ns = 0, self._last_ns
        for entry in entries:
            last_ns = max(last_ns, round((entry.arrival_s + self.assignment.offset_s) * 1e9))
            self._file.write(entry.topic, last_ns, entry.data)
            waiting_bytes += len(entry.data)
            if waiting_bytes > _FLUSH_BYTES or entry is entries[-1]:
                self._file.flush()
                self._next, self._last_ns, waiting_bytes = entry.number + 1, last_ns, 0

    def _save_order(self) -> None:
        if self._saved_order != self.assignment.order:
            with suppress(WalkwayError):
                records.save(self._order_file, asdict(self.assignment))
                self._saved_order = self.assignment.order

    def _abandon(self) -> None:
        if self._file:
            self._file.abandon()
        self._file = None
