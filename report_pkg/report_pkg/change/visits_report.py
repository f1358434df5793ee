"""The report of a trend."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from report_pkg.change.limits import MIN_BASELINE_VISITS
from report_pkg.change.measures import MEASURES, Content
from report_pkg.change.visits import SETTLED_VISITS
from report_pkg.drawing import BLUE, GREY, PALE, RED, image, label
from report_pkg.page import Card, Picture, Table, Verdict, number, render_page
from report_pkg.several.left_out import remarks

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_CHART_NOTE = (
    "Lines join the visits' means, and dots are walks. The band holds the control limits; a red square lies "
    "outside them. A triangle marks a speed change above 5 cm/s."
)
_WIDE_LIMITS = (
    "The limits are wide, because so short a baseline says little of how this person varies between days. "
    f"They narrow quickly up to {SETTLED_VISITS} baseline visits. A real change can lie within them."
)


def render_trend(result: Content) -> str:
    names = list(result["charts"])
    first = [name for name in names if name in list(MEASURES)[:4]]
    rest = [name for name in names if name not in first]
    pictures = [_charts(result, "Control charts", first, 2)]
    pictures += [_charts(result, "Further measures", rest[i : i + 9], 3) for i in range(0, len(rest), 9)]
    subtitle = (
        f"{len(result['visits'])} visits, of which the first {result['baseline_visits']} set the baseline"
    )
    cards = [_card(name, result["charts"][name]) for name in first]
    return render_page("Trend", subtitle, verdict(result), cards, [*tables(result), *pictures])


def verdict(result: Content) -> Verdict:
    (reasons, notes), visits = remarks(result), result["visits"]
    if len(visits) < 2:
        return Verdict("bad", "Too few visits for a trend", reasons, notes)
    last = visits[-1]
    speed = f"speed {number(last['speed_change_m_s'], '+.1f', 100)} cm/s since the visit before"
    limited = any(chart["low"][-1] is not None for chart in result["charts"].values())
    outside = f"{len(last['outside_limits'])} of {len(result['charts'])} measures outside the control limits"
    if limited and result["provisional"]:
        notes.append(_WIDE_LIMITS)
    headline = f"Latest visit: {speed}; {outside if limited else 'too little baseline for control limits'}"
    return Verdict("caution" if reasons else "neutral", headline, reasons, notes)


def tables(result: Content) -> list[Table]:
    nothing_outside = "none" if result["baseline_visits"] >= MIN_BASELINE_VISITS else "no limits"
    rows = [
        [
            f"{place}. {visit['name']}",
            len(visit["walks"]),
            number(visit["speed_m_s"]) + " *" * visit["speed_changed"],
            *(number(visit[key], "+.1f", 100) for key in ("speed_change_m_s", "speed_from_baseline_m_s")),
            "; ".join(MEASURES[name].what for name in visit["outside_limits"])
            or ("baseline" if place <= result["baseline_visits"] else nothing_outside),
        ]
        for place, visit in enumerate(result["visits"], 1)
    ]
    header = ["Visit", "Walks", "Speed, m/s", "Since last, cm/s", "From baseline, cm/s", "Outside the limits"]
    note = "* Speed differs by more than 5 cm/s from the visit before or the baseline. That is no test."
    styles = ["marked" if visit["speed_changed"] else "" for visit in result["visits"]]
    return [Table("Visits", header, rows, note, styles, prose=True)]


def _card(name: str, chart: Content) -> Card:
    measure = MEASURES[name]
    last, centre = (
        number(value, measure.spec, measure.scale) for value in (chart["means"][-1], chart["centre"])
    )
    return Card(measure.label, last, "latest", [f"baseline {centre}"])


def _charts(result: Content, title: str, names: list[str], columns: int) -> Picture | None:
    rows = -(-len(names) // columns)

    def draw(figure: Figure) -> None:
        for place, name in enumerate(names, 1):
            _chart(figure.add_subplot(rows, columns, place), name, result)

    return Picture(title, image(draw, 2.0 * rows), _CHART_NOTE * (columns == 2)) if names else None


def _chart(axes: Axes, name: str, result: Content) -> None:
    chart, scale, visits = result["charts"][name], MEASURES[name].scale, result["visits"]
    means, low, high = (scale * np.array(chart[key], float) for key in ("means", "low", "high"))
    places = np.arange(1, len(means) + 1)
    axes.fill_between(np.add.outer(places, [-0.5, 0.5]).ravel(), low.repeat(2), high.repeat(2), color=PALE)
    if chart["centre"] is not None:
        axes.axhline(scale * chart["centre"], color=GREY, linestyle=":")
    walks = scale * np.concatenate(chart["values"])
    axes.plot(places.repeat([len(values) for values in chart["values"]]), walks, ".", color=GREY, alpha=0.4)
    axes.plot(places, means, "o-", color=BLUE)
    axes.plot(places[chart["outside"]], means[chart["outside"]], "s", color=RED, markersize=7)
    if name == "speed_m_s":
        marked = places[[visit["speed_changed"] for visit in visits]]
        axes.plot(marked, [0.04] * len(marked), "^", color="black", transform=axes.get_xaxis_transform())
    axes.set(xticks=places[:: len(places) // 12 + 1], title=label(MEASURES[name].label, 40), xlabel="visit")
