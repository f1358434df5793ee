"""The plain tables of one trial, from the content of its result.json."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from markupsafe import Markup

from gait_pkg.posture import TILTS
from gait_pkg.protocols.sections import section_of
from report_pkg.markup import NOTHING, join, row, section, small_print, table, tag
from report_pkg.page import MAX_ROWS, UNKNOWN, number
from report_pkg.playback.clip import Clip
from report_pkg.sections import figures
from report_pkg.sections.figures import Content

_STEP_COLUMNS = {
    "length_m": figures.STEP_LENGTH,
    "width_m": figures.STEP_WIDTH,
    "duration_s": figures.STEP_TIME,
    "stride_length_m": figures.STRIDE_LENGTH,
    "stance_s": figures.STANCE,
    "swing_s": figures.SWING,
}
_MOST_PASSES = 12


def steps(everyone: Sequence[Content], clip: Clip | None, *, title: str = "Steps") -> Markup:
    """With playback, these are the steps that it holds, and each one jumps to its moment."""
    if not everyone:
        return NOTHING
    shown = [step for step in everyone if clip is None or clip.holds(step["time_s"])][:MAX_ROWS]
    header = ["Ends at, s", "Side", *(figure.label for figure in _STEP_COLUMNS.values()), "Used, or why not"]
    notes = []
    if unused := Counter(step["reason"] for step in everyone if not step["used"]):
        notes.append(f"Not used: {', '.join(f'{reason} ({n})' for reason, n in unused.most_common())}.")
    if len(shown) < len(everyone):
        notes.append(f"Shown: {len(shown)} of {len(everyone)} steps. steps.csv has them all.")
    hint = tag("p", "Choose a step to see it in the playback.", kind="note on-screen") if clip else None
    rows = [_step(step, playable=clip is not None) for step in shown]
    return section(title, hint, table(header, rows, "steps"), note=" ".join(notes), name="steps")


def _step(step: Content, *, playable: bool) -> Markup:
    time = number(step["time_s"])
    cells = [
        tag("button", time) if playable else time,
        tag("span", step["side"], kind=step["side"]),
        *(figure.text(step[field]) for field, figure in _STEP_COLUMNS.items()),
        "used" if step["used"] else step["reason"],
    ]
    moment = f"{step['time_s']:.6f}" if playable else None
    return row(cells, kind=None if step["used"] else "muted", data_time=moment)


def walk_test(protocol: Content | None) -> Markup:
    """Whatever tables the test itself brings."""
    if not protocol:
        return NOTHING
    parts = [
        section(one.title, table(one.header, map(row, one.rows[:MAX_ROWS])), note=one.note)
        for one in section_of(protocol).tables
    ]
    return tag("div", *parts, kind="columns")


def posture(content: Content | None) -> Markup:
    if not content:
        return NOTHING
    parts = [("all", content.get("summary") or {})]
    if len(passes := content.get("passes", ())) > 1:
        parts += [(f"pass {one['pass'] + 1}, {one['direction']}", one) for one in passes[:_MOST_PASSES]]
    rows = [
        _tilt(f"{name.title()} ({where})" if len(parts) > 1 else name.title(), tilt)
        for where, part in parts
        for name in TILTS
        if (tilt := part.get(name)) and tilt.get("mean_deg") is not None
    ]
    header = ["", "Mean, °", "SD, °", "95th percentile of size, °", "Over 5°", "Sample entropy"]
    note = "; ".join(["The 5° flag is Malmir and Chang's", *content.get("warnings", ())[:5]]) + "."
    return section("Tilt and its regularity", table(header, rows), note=note) if rows else NOTHING


def _tilt(name: str, tilt: Content) -> Markup:
    angles = [number(tilt.get(key), ".1f") for key in ("mean_deg", "sd_deg", "p95_abs_deg")]
    return row([name, *angles, _text(bool(tilt.get("over_5_deg"))), number(tilt.get("sample_entropy"))])


def people(everyone: Sequence[Content]) -> Markup:
    if len(everyone) < 2:
        return NOTHING
    shown = (figures.SPEED, figures.CADENCE)
    rows = [
        row([one["id"], one["summary"]["used_steps"], *(f.text(one["summary"].get(f.key)) for f in shown)])
        for one in everyone[:MAX_ROWS]
    ]
    header = ["Person", "Used steps", *(figure.label for figure in shown)]
    note = "This report is about the first. Choose another with --person."
    return section("Everyone who was seen", table(header, rows), note=note)


def settings(content: Content) -> Markup:
    calibration = content.get("calibration") or {}
    pairs = [("recording", content["source"]), *_flat(content.get("settings") or {})]
    pairs += _flat({key: calibration.get(key) for key in ("method", "created", "notes")}, "calibration ")
    for name, placement in calibration.get("sensors", {}).items():
        pairs.append((f"sensor {name}", _in_one_line(placement)))
    return section("Settings", table(["Setting", "Value"], map(row, pairs[:MAX_ROWS]), "prose"))


def folded(*parts: Markup) -> Markup:
    """Closed on the screen, and printed only once it has been opened."""
    hint = small_print("For whoever runs the lab, or repeats the analysis.")
    return tag("details", tag("summary", "Technical detail"), hint, join(parts), id="detail")


def _flat(values: Content, prefix: str = "") -> Iterator[tuple[str, str]]:
    for key, value in values.items():
        name = prefix + str(key).replace("_", " ")
        if isinstance(value, Mapping):
            yield from _flat(value, f"{name}: ")
        elif isinstance(value, list) and value and isinstance(value[0], Mapping):
            yield from ((name, _in_one_line(item)) for item in value)
        elif value not in (None, "", [], ()):
            yield name, _text(value)


def _in_one_line(values: Content) -> str:
    return "; ".join(f"{name} {text}" for name, text in _flat(values))


def _text(value: Any) -> str:
    if isinstance(value, list | tuple):
        return ", ".join(map(_text, value))
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{round(value, 3):g}"
    return UNKNOWN if value is None else str(value)
