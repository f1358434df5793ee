"""The main figures with their intervals, each placed on the range of healthy walkers."""

from __future__ import annotations

from markupsafe import Markup

from gait_pkg.scores import Scores
from report_pkg.markup import NOTHING, join, row, section, table, tag
from report_pkg.page import number
from report_pkg.references import Range, References, published_references
from report_pkg.sections.axes import Axis, Ends, estimate, stretch, upright
from report_pkg.sections.doubts import Doubts
from report_pkg.sections.figures import MAIN, Content, Figure, interval_in

_LINE = "36%"  # The height of the range in its box. Its ends are written under it.


def main_figures(
    summary: Content, subject: Content, scores: Scores | None, doubts: Doubts, *, walks: int
) -> Markup:
    references = _own_references(scores) if scores else published_references(subject)
    rows = [
        _row(figure, summary, references.ranges.get(figure.key), doubts, scored=scores is not None)
        for figure in MAIN
        if summary.get(figure.key) is not None
    ]
    if not rows:
        return NOTHING
    header = ["", "Mean", "95 % interval", join([references.title, doubts.marks("norms")]), ""]
    note = "The dot is the mean, and its line the interval. " if references.ranges else ""
    if walks == 1:
        note += "Intervals are for this walk alone: the next may have another pace. "
    return section("Main figures", table(header, rows, "ranges"), note=note + references.note, name="figures")


def _own_references(scores: Scores) -> References:
    ranges = {key: Range(s.mean, s.sd, s.low, s.high) for key, s in scores.parameters.items()}
    scaling = ", scaled to this walker's leg length" if scores.scaled else ""
    note = f"The band holds 95 % of healthy walkers, by the norms “{scores.name}” of {scores.people} people"
    return References("This lab's healthy walkers", ranges, f"{note}{scaling}. z counts their SDs.")


def _row(figure: Figure, summary: Content, usual: Range | None, doubts: Doubts, *, scored: bool) -> Markup:
    value, ends = summary[figure.key], interval_in(summary, figure.key)
    cells = [
        doubts.titled(figure.name, figure.key, figure.key.replace("_percent", "_s")),
        join([tag("b", figure.text(value)), " ", tag("small", figure.unit)]),
        figure.ends_text(ends),
    ]
    if usual is None:
        return row([*cells, tag("small", "no reference range"), ""], data_figure=figure.key)
    if not doubts.allow_conclusions:
        return row([*cells, _on_range(figure, value, ends, usual, outside=False), ""], data_figure=figure.key)
    place, outside = _place(usual, value, ends or (value, value))
    z = tag("small", " z ", number((value - usual.mean) / usual.sd, "+.1f")) if scored and usual.sd else None
    words = join([tag("strong" if outside else "span", place), z])
    return row([*cells, _on_range(figure, value, ends, usual, outside), words], data_figure=figure.key)


def _place(usual: Range, value: float, ends: Ends) -> tuple[str, bool]:
    """In words, and whether the whole interval lies outside the range."""
    low, high = ends
    place = "below" if value < usual.low else "above" if value > usual.high else "within"
    crosses_a_limit = low < usual.low < high or low < usual.high < high
    if crosses_a_limit:
        return f"{place}, unsure", False
    return place, place != "within"


def _on_range(figure: Figure, value: float, ends: Ends | None, usual: Range, outside: bool) -> Markup:
    # An interval far wider than the range is cut at the box's edge.
    width = usual.high - usual.low
    axis = Axis.around([usual.low - 0.4 * width, usual.high + 0.4 * width, value], least_span=1e-6)
    limits = [
        tag("text", figure.text(limit), x=axis.at(limit), y="100%", dy="-0.15em")
        for limit in (usual.low, usual.high)
    ]
    return tag(
        "svg",
        stretch(axis, (axis.first, axis.last), "grid", _LINE),
        stretch(axis, (usual.low, usual.high), "band", _LINE),
        upright(axis, usual.mean, "middle", "14%", "58%"),
        *limits,
        estimate(axis, value, ends, "outside" if outside else "", _LINE),
        role="img",
        aria_label=f"Healthy range {figure.ends_text((usual.low, usual.high))} {figure.unit}",
    )
