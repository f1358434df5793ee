"""The report of pooled walks."""

from __future__ import annotations

from report_pkg.change.measures import MEASURES, Content
from report_pkg.change.pooling import Pooled
from report_pkg.page import UNKNOWN, Card, Table, Verdict, interval, number, render_page
from report_pkg.several.left_out import remarks

_CARDS = ("speed_m_s", "cadence_steps_min", "step_length_m", "step_width_m")
_NOTE = (
    "Each walk counts equally. * The interval of this asymmetry excludes zero. "
    "A dash under More walks means that the wanted precision is out of reach, or that too little is known."
)


def render_pooled(pooled: Pooled | Content) -> str:
    result = pooled.to_dict() if isinstance(pooled, Pooled) else pooled
    cards = [_card(name, result["precision"][name]) for name in _CARDS if name in result["precision"]]
    walks = Table("Walks", ["Source"], [[source] for source in result["walks"]], prose=True)
    subtitle = "Means over the walks, with 95 % intervals"
    return render_page("Pooled walks", subtitle, verdict(result), cards, [*tables(result), walks])


def verdict(result: Content) -> Verdict:
    reasons, notes = remarks(result)
    if not result["walks"]:
        return Verdict("bad", "No usable walk", reasons, notes)
    headline = f"Pooled walks: {len(result['walks'])}; steps: {result['summary']['used_steps']}"
    return Verdict("caution" if reasons else "neutral", headline, reasons, [result["advice"], *notes])


def tables(result: Content) -> list[Table]:
    marked = {name: _is_shown_asymmetry(name, found) for name, found in result["precision"].items()}
    rows = [_row(name, found, marked=marked[name]) for name, found in result["precision"].items()]
    header = ["", "Mean", "95 % interval", "Reached, ±", "Wanted, ±", "More walks"]
    return [Table("Measures", header, rows, _NOTE, ["marked" if mark else "" for mark in marked.values()])]


def _is_shown_asymmetry(name: str, found: Content) -> bool:
    return "asymmetry" in name and found["reached"] is not None and abs(found["mean"]) > found["reached"]


def _row(name: str, found: Content, *, marked: bool) -> list[str]:
    measure = MEASURES[name]
    return [
        f"{measure.label} *" if marked else measure.label,
        number(found["mean"], measure.spec, measure.scale),
        _interval(name, found),
        number(found["reached"], measure.spec, measure.scale),
        number(found["wanted"], ".3g", measure.scale),
        UNKNOWN if found["more_walks"] is None else str(found["more_walks"]),
    ]


def _interval(name: str, found: Content) -> str:
    if found["reached"] is None:
        return UNKNOWN
    ends = [found["mean"] - found["reached"], found["mean"] + found["reached"]]
    return interval(ends, MEASURES[name].spec, MEASURES[name].scale)


def _card(name: str, found: Content) -> Card:
    measure = MEASURES[name]
    return Card(
        measure.label, number(found["mean"], measure.spec, measure.scale), lines=[_interval(name, found)]
    )
