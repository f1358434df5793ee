"""Tell how a batch is getting on, on standard error."""

from __future__ import annotations

import sys
import time

from walkway_pkg.batch.running import Outcome

EVERY_S = 10.0


class Progress:
    def __init__(self, total: int) -> None:
        self.total = total
        self.analysed = self.unchanged = self.failed = 0
        self._told_s = self._since_s = time.monotonic()

    @property
    def done(self) -> int:
        return self.analysed + self.unchanged + self.failed

    def count(self, outcome: Outcome) -> None:
        now_s = time.monotonic()
        if outcome.unchanged:
            self.unchanged += 1
        elif "error" in outcome.content:
            self.failed += 1
        else:
            self.analysed += 1
        if not self.analysed:  # What a resumed run skips says nothing of its pace.
            self._since_s = now_s
        elif now_s - self._told_s >= EVERY_S and self.done < self.total:
            self._told_s = now_s
            left_s = (self.total - self.done) * (now_s - self._since_s) / self.analysed
            left = f"{left_s:.0f} s" if left_s < 120 else f"{left_s / 60:.0f} min"
            print(f"{self.done} of {self.total} done, about {left} to go", file=sys.stderr)

    def __str__(self) -> str:
        return f"{self.analysed} analysed, {self.unchanged} unchanged, {self.failed} failed"
