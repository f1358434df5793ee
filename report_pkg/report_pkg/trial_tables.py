"""The tables of one trial, from the content of its result.json."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

from gait_pkg.posture import TILTS
from gait_pkg.results import SIDES
from report_pkg.page import UNKNOWN, Table, number

Content = Mapping[str, Any]
# Key in the summary: label, format and scale.
_PARAMETERS = {
    "step_length_m": ("Step length, cm", ".1f", 100),
    "step_time_s": ("Step time, s", ".3f", 1),
    "step_width_m": ("Step width, cm", ".1f", 100),
    "stride_length_m": ("Stride length, cm", ".1f", 100),
    "stride_time_s": ("Stride time, s", ".3f", 1),
    "stance_s": ("Stance, s", ".2f", 1),
    "swing_s": ("Swing, s", ".2f", 1),
    "single_support_s": ("Single support, s", ".2f", 1),
    "double_support_s": ("Double support, s", ".2f", 1),
}
_TEST_FIGURES = {
    "time_s": ("Time, s", ".2f", 1),
    "speed_m_s": ("Speed, m/s", ".2f", 1),
    "cadence_steps_min": ("Cadence, steps/min", ".0f", 1),
}
_STEP_CELLS = {
    "length_m": "step_length_m",
    "width_m": "step_width_m",
    "duration_s": "step_time_s",
    **{key: key for key in ("stride_length_m", "stance_s", "swing_s")},
}


def sides(summary: Content) -> Table:
    rows = [
        [
            name,
            *(number(part.get(key), spec, scale) for part in (summary["left"], summary["right"], summary)),
            number(summary["asymmetry_percent"].get(key), "+.1f"),
            number(summary["cv_percent"].get(key), ".1f"),
        ]
        for key, (name, spec, scale) in _PARAMETERS.items()
        if summary.get(key) is not None
    ]
    if not any(summary[side]["used_steps"] for side in SIDES):
        unsided = [[name, both, spread] for name, _, _, both, _, spread in rows]
        return Table("Means", ["", "Mean", "Variability (CV), %"], unsided)
    left, right = (f"{side.title()} ({summary[side]['used_steps']} steps)" for side in SIDES)
    note = "Means of the used steps. Variability includes the sensors' noise, and one short walk cannot "
    note += (
        "establish an asymmetry of a few percent. Sensors on one side alone make stance and swing unequal."
    )
    header = ["", left, right, "Both", "Left − right, %", "Variability (CV), %"]
    return Table("Left against right", header, rows, note)


def walk_test_title(protocol: Content) -> str:
    name, metres = str(protocol.get("name")), _text(protocol.get("distance_m", 10))
    return {"10mwt": f"{metres}-metre walk test", "tug": "Timed Up and Go"}.get(name, name)


def walk_test(protocol: Content | None) -> Table | None:
    if not protocol:
        return None
    elsewhere = ["warnings", "summary", "name", *["phases"] * bool(_phases(protocol))]
    shown = (key for key in protocol if key not in elsewhere)
    rows = [row for key in shown for row in _test_rows(key, protocol[key])]
    return Table(walk_test_title(protocol), ["", "Result"], rows, prose=True)


def _test_rows(key: str, value: Any) -> list[tuple[str, str]]:
    if known := (_PARAMETERS | _TEST_FIGURES).get(key):
        return [(known[0], number(value, *known[1:]))]
    return [(re.sub(r" (m|s)$", r", \1", name).capitalize(), text) for name, text in _flat({key: value})]


def walk_test_phases(protocol: Content | None) -> Table:
    rows = [
        [name.replace("_", " ").capitalize(), number(phase.get("start_s")), number(phase.get("duration_s"))]
        for name, phase in _phases(protocol or {}).items()
    ]
    note = "Other systems divide the phases differently, so compare them only with this one's."
    return Table("Phases of the test", ["", "Start, s", "Duration, s"], rows, note)


def _phases(protocol: Content) -> Content:
    return dict(protocol.get("phases") or {}) if protocol.get("name") == "tug" else {}


def posture(content: Content | None) -> Table | None:
    if not content:
        return None
    parts = [("All", content.get("summary") or {})]
    if len(passes := content.get("passes", ())) > 1:
        parts += [(f"{one['pass'] + 1}, {one['direction']}", one) for one in passes[:12]]
    rows = [
        [
            f"{name.title()} ({where})" if len(parts) > 1 else name.title(),
            *(number(tilt.get(key), ".1f") for key in ("mean_deg", "sd_deg", "p95_abs_deg")),
            "yes" if tilt.get("over_5_deg") else "no",
            number(tilt.get("sample_entropy")),
        ]
        for where, part in parts
        for name in TILTS
        if (tilt := part.get(name)) and tilt.get("mean_deg") is not None
    ]
    header = ["", "Mean, °", "SD, °", "95th percentile of size, °", "Over 5°", "Sample entropy"]
    note = "; ".join(["The 5° flag is Malmir and Chang's", *content.get("warnings", ())[:5]]) + "."
    return Table("Tilt and its regularity", header, rows, note)


def steps(rows: list[Content]) -> Table:
    cells = [
        [
            number(step["time_s"]),
            step["side"],
            *(number(step[field], *_PARAMETERS[key][1:]) for field, key in _STEP_CELLS.items()),
            "used" if step["used"] else step["reason"],
        ]
        for step in rows
    ]
    header = [
        "Ends at, s",
        "Side",
        *(_PARAMETERS[key][0] for key in _STEP_CELLS.values()),
        "Used, or why not",
    ]
    unused = Counter(step["reason"] for step in rows if not step["used"])
    note = ", ".join(f"{reason} ({count})" for reason, count in unused.most_common())
    styles = ["" if step["used"] else "muted" for step in rows]
    return Table("Steps", header, cells, note and f"Not used: {note}.", styles)


def people(everyone: list[Content]) -> Table | None:
    figures = (("used_steps", ".0f"), ("speed_m_s", ".2f"), ("cadence_steps_min", ".0f"))
    rows = [[p["id"], *(number(p["summary"].get(key), spec) for key, spec in figures)] for p in everyone]
    note = "This report is about the first. Choose another with --person."
    header = ["Person", "Used steps", "Speed, m/s", "Cadence, steps/min"]
    return Table("Everyone who was seen", header, rows, note) if len(rows) > 1 else None


def settings(content: Content) -> Table:
    calibration = content.get("calibration") or {}
    rows = list(_flat(content.get("settings") or {}))
    rows += _flat({key: calibration.get(key) for key in ("method", "created", "notes")}, "calibration ")
    for name, placement in calibration.get("sensors", {}).items():
        rows.append((f"sensor {name}", "; ".join(" ".join(pair) for pair in _flat(placement))))
    return Table("Settings", ["Setting", "Value"], rows, prose=True)


def _flat(values: Content, prefix: str = "") -> Iterator[tuple[str, str]]:
    for key, value in values.items():
        name = prefix + str(key).replace("_", " ")
        if isinstance(value, Mapping):
            yield from _flat(value, f"{name}: ")
        elif isinstance(value, list) and value and isinstance(value[0], Mapping):
            yield from ((name, "; ".join(" ".join(pair) for pair in _flat(item))) for item in value)
        elif value not in (None, "", [], ()):
            yield name, _text(value)


def _text(value: Any) -> str:
    if isinstance(value, list | tuple):
        return ", ".join(map(_text, value))
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{round(value, 3):g}" if isinstance(value, float) else UNKNOWN if value is None else str(value)
