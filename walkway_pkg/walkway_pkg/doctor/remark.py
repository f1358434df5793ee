"""One line of the doctor's report."""

from dataclasses import dataclass
from typing import Literal

Level = Literal["ok", "skipped", "warning", "fault"]


@dataclass(frozen=True)
class Remark:
    level: Level
    check: str
    text: str
    fix: str = ""
