"""The study node's view of one host's recorder: its heartbeat, its clock and its services."""

from __future__ import annotations

import math
import threading
import time
from collections import deque
from collections.abc import Mapping
from typing import Any

from rclpy.node import Node

from core_pkg.messages import seconds
from msgs_pkg.msg import RecorderState, RecordOrder
from msgs_pkg.srv import ListPart, ReadPart, ReleasePart
from recording_pkg.recorder import plan
from recording_pkg.recorder.collection import CancelledError
from recording_pkg.recorder.spool import Segment
from recording_pkg.recorder.transfer import TransferError

SILENT_S = 3.0
_ANSWER_S, _TRIES = 2.0, 5
_READY_S = 600.0  # For the checksums of a long part.
_HEARTBEATS = 50


def order_message(order: plan.Order) -> RecordOrder:
    return RecordOrder(trial_id=order.trial_id, start_s=order.start_s, stop_s=order.stop_s or 0.0)


class RemoteRecorder:
    """The services block, so they are called from a thread other than the one that spins."""

    def __init__(self, node: Node, host: str) -> None:
        self.state, self.closed = RecorderState(host=host), False
        self._heard_s, self._lags_s = -math.inf, deque[float](maxlen=_HEARTBEATS)
        kinds = {"list": ListPart, "read": ReadPart, "release": ReleasePart}
        self._clients = {
            kind: node.create_client(kind, plan.service(host, verb)) for verb, kind in kinds.items()
        }
        self.offset_s: float | None = (
            None  # Good to the network's delay, which is enough to know when to record.
        )

    @property
    def heard(self) -> bool:
        return time.monotonic() - self._heard_s < SILENT_S

    def hear(self, state: RecorderState, now_s: float) -> None:
        self._lags_s.append(now_s - seconds(state.header.stamp))
        self.state, self._heard_s, self.offset_s = state, time.monotonic(), min(self._lags_s)

    def follow_our_clock(self, moved_s: float) -> None:
        """The study node's clock has moved by this much."""
        if moved_s and self._lags_s:
            self._lags_s = deque((lag_s + moved_s for lag_s in self._lags_s), _HEARTBEATS)
            self.offset_s = min(self._lags_s)

    def listing(self, order: plan.Order) -> list[Segment]:
        deadline_s = time.monotonic() + _READY_S
        while not (answer := self._call(ListPart, order=order_message(order), offset_s=self.offset_s)).ready:
            if time.monotonic() > deadline_s:
                raise TransferError("it does not close its part")
            time.sleep(0.05)
        if not len(answer.names) == len(answer.sizes) == len(answer.sha256):
            raise TransferError("its list of files is malformed")
        return list(map(Segment, answer.names, answer.sizes, answer.sha256))

    def read(self, trial_id: str, name: str, offset: int) -> bytes:
        return bytes(self._call(ReadPart, trial_id=trial_id, name=name, offset=offset).data)

    def release(self, trial_id: str, copies: Mapping[str, str]) -> None:
        self._call(ReleasePart, trial_id=trial_id, names=list(copies), sha256=list(copies.values()))

    def _call(self, kind: Any, **fields: object) -> Any:
        """Asking twice does no harm, and an answer is lost if the two ends have only just met."""
        for _ in range(_TRIES):
            if answer := self._ask(self._clients[kind], kind.Request(**fields)):
                if answer.error:
                    raise TransferError(answer.error[:200])
                return answer
            if not self.heard:
                break
        raise TransferError("it does not answer")

    def _ask(self, client: Any, request: Any) -> Any:
        answered, future, deadline_s = threading.Event(), None, time.monotonic() + _ANSWER_S
        while not self.closed and time.monotonic() < deadline_s:
            if future is None and client.service_is_ready():
                future = client.call_async(request)
                future.add_done_callback(lambda _: answered.set())
            answered.wait(0.05)
            if future is not None and future.done():
                return future.result()
        if future is not None:
            client.remove_pending_request(future)
        if self.closed:
            raise CancelledError
        return None
