"""The report sections of our own two tests, from their outcomes as result.json holds them."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from gait_pkg.outcome import Phase, Section, Table, cell

_HEADER = ("", "Result")
# Key: label, digits and scale.
_WINDOW_FIGURES = {
    "speed_m_s": ("Speed, m/s", 2, 1),
    "cadence_steps_min": ("Cadence, steps/min", 0, 1),
    "step_length_m": ("Step length, cm", 1, 100),
    "stride_length_m": ("Stride length, cm", 1, 100),
    "step_width_m": ("Step width, cm", 1, 100),
    "step_time_s": ("Step time, s", 3, 1),
    "stride_time_s": ("Stride time, s", 3, 1),
    "steps": ("Steps", 0, 1),
}
_TIMED_FROM = {"cue": "the start cue", "movement": "the first movement", "flying start": "a flying start"}


def timed_walk_section(stored: Mapping[str, Any]) -> Section:
    title = f"{_metres(stored.get('distance_m', 10))}-metre walk test"
    if stored.get("timed_m"):
        title += f", middle {_metres(stored['timed_m'])} m"
    rows = [*_common_rows(stored), ("Pace", cell(stored.get("pace")))]
    note = ""
    if "steps" in stored:
        rows += [(label, cell(stored.get(key), *form)) for key, (label, *form) in _WINDOW_FIGURES.items()]
        window = " to ".join(map(_metres, stored.get("window_m") or ()))
        note = f"Speed and steps are those from {window} m. Lengths, widths and step times are medians."
    return Section(title, (Table(title, _HEADER, tuple(rows), note),))


def up_and_go_section(stored: Mapping[str, Any]) -> Section:
    title = "Timed Up and Go"
    rows = [*_common_rows(stored), ("Course, m", _metres(stored.get("distance_m")))]
    if "reached_m" in stored:
        rows.append(("Furthest from the seat, m", cell(stored["reached_m"], 1)))
    tables = [Table(title, _HEADER, tuple(rows))]
    phases = tuple(
        Phase(name.replace("_", " ").capitalize(), phase["start_s"], phase["duration_s"])
        for name, phase in (stored.get("phases") or {}).items()
    )
    if phases:
        cells = tuple((phase.label, cell(phase.start_s), cell(phase.duration_s)) for phase in phases)
        note = "Other systems divide the phases differently, so compare them only with this one's."
        tables.append(Table("Phases of the test", ("", "Start, s", "Duration, s"), cells, note))
    return Section(title, tuple(tables), phases)


def _common_rows(stored: Mapping[str, Any]) -> list[tuple[str, str]]:
    return [
        ("Time, s", cell(stored.get("time_s"))),
        ("Valid", cell(stored.get("valid"))),
        ("Timed from", cell(_TIMED_FROM.get(stored.get("timed_from", "")))),
    ]


def _metres(value: object) -> str:
    return f"{value:g}" if isinstance(value, int | float) else cell(value)
