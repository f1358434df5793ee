"""Whether a trial can be trusted: its warnings, sorted into notes and reasons for doubt."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from typing import Any

from gait_pkg.steps.doubts import FEW_STEPS
from report_pkg.page import Verdict

_MAX_DROPPED_SHARE = 0.2
# Any warning that is not listed here counts as a reason for doubt.
_NOTE = re.compile(
    r"no calibration was given, so it was found|z is not up|the clock ticks more slowly"
    r"|the clocks were taken to agree|the trial was discarded|the \w+ foot was mostly hidden"
    r"|the bag holds no sensor's skeletons|the table holds .* side by side|[^:]*\bentropy\b"
)
_DROPPED = re.compile(r"of (\d+) rows, some were dropped: (.*)")
_GRAVE = re.compile(r"too few strides|poor tracking|.*is implausible|.*disagrees with its neighbours")


def is_note(warning: str) -> bool:
    """It tells how the data were handled, and casts no doubt on the step parameters."""
    if dropped := _DROPPED.search(warning):
        return sum(map(int, re.findall(r"\d+", dropped[2]))) <= _MAX_DROPPED_SHARE * int(dropped[1])
    return bool(_NOTE.match(warning) or _NOTE.match(warning.partition(": ")[2]))


def judge(content: Mapping[str, Any]) -> Verdict:
    """Of the first person in the content of a result.json."""
    person = content["people"][0] if content["people"] else {}
    protocol, used = person.get("protocol") or {}, person.get("summary", {}).get("used_steps") or 0
    warnings = _unique([*content.get("warnings", ()), *protocol.get("warnings", ())])
    notes, doubts = [w for w in warnings if is_note(w)], [w for w in warnings if not is_note(w)]
    if (content.get("settings") or {}).get("depth_only"):
        notes.append("the steps come from depth images alone, a method that is validated only in simulation")
    if protocol and not protocol.get("complete", True):
        doubts.append("the walk test was not completed")
    if not used:
        return Verdict("bad", "No gait figures: no steady walking was measured", doubts, notes)
    if used < FEW_STEPS or any(map(_GRAVE.match, doubts)):
        return Verdict("bad", f"Do not rely on this trial ({used} steps used)", doubts, notes)
    if doubts:
        return Verdict("caution", f"Check before you rely on this trial ({used} steps used)", doubts, notes)
    return Verdict("good", f"Trustworthy: {used} steady steps, and no check found a fault", (), notes)


def _unique(texts: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(texts))
