"""Left against right. A difference is marked only where its interval excludes zero."""

from __future__ import annotations

from markupsafe import Markup

from gait_pkg.results import SIDES
from gait_pkg.summary import asymmetry_shown
from report_pkg.markup import NOTHING, counted, join, row, section, table, tag
from report_pkg.page import number
from report_pkg.sections import figures
from report_pkg.sections.axes import Axis, estimate, stretch, time_ticks, upright
from report_pkg.sections.doubts import Doubts
from report_pkg.sections.figures import Content, Figure, has_sides, interval_in, value_in

_ASYMMETRY = figures.ASYMMETRY.key
_COMPARED = (figures.STEP_LENGTH, figures.STEP_TIME, figures.STANCE, figures.SWING)
_LEAST_REACH_PERCENT = 15.0  # So that a difference of a few per cent looks small.


def left_against_right(summary: Content, doubts: Doubts) -> Markup:
    shown = [figure for figure in _COMPARED if summary.get(figure.key) is not None]
    if not shown or not has_sides(summary):
        return NOTHING
    sizes = [abs(value_in(summary, _ASYMMETRY, figure.key) or 0) for figure in shown]
    reach = max(1.5 * max(sizes), _LEAST_REACH_PERCENT)
    rows = [_compared(figure, summary, Axis(-reach, reach), doubts) for figure in shown]
    directions = tag("span", tag("span", "◂ right longer"), tag("span", "left longer ▸"), kind="ends")
    header = ["", *_side_names(summary), directions, "Left − right, % (95 % interval)"]
    note = "A difference is marked only when its interval excludes zero."
    return section(doubts.titled("Left against right"), table(header, rows, "sides"), note=note, name="sides")


def _side_names(summary: Content) -> list[Markup]:
    return [
        tag("span", side.title(), " ", tag("small", counted(summary[side]["used_steps"], "step")), kind=side)
        for side in SIDES
    ]


def _compared(figure: Figure, summary: Content, axis: Axis, doubts: Doubts) -> Markup:
    difference = value_in(summary, _ASYMMETRY, figure.key)
    marked = _is_marked(summary, figure, doubts)
    dot = None
    if difference is not None:
        longer_side = "left" if difference > 0 else "right"
        ends = interval_in(summary, _ASYMMETRY, figure.key)
        dot = estimate(axis, difference, ends, longer_side if marked else "unclear")
    cells = [
        join([figure.label, doubts.marks(figure.key, _ASYMMETRY, *SIDES)]),
        *(figure.text(value_in(summary, side, figure.key)) for side in SIDES),
        tag("svg", upright(axis, 0, "zero"), dot, aria_hidden="true"),
        _difference(summary, figure, doubts),
    ]
    return row(cells, kind="marked" if marked else None, data_figure=figure.key)


def _is_marked(summary: Content, figure: Figure, doubts: Doubts) -> bool:
    return doubts.allow_conclusions and asymmetry_shown(summary, figure.key)


def _difference(summary: Content, figure: Figure, doubts: Doubts) -> Markup:
    text = number(value_in(summary, _ASYMMETRY, figure.key), "+.1f")
    ends = interval_in(summary, _ASYMMETRY, figure.key)
    within = tag("small", f" ({figures.ASYMMETRY.ends_text(ends)})") if ends else None
    return join([tag("strong" if _is_marked(summary, figure, doubts) else "span", text), within])


def all_means(summary: Content, doubts: Doubts) -> Markup:
    sided, rows = has_sides(summary), []
    for figure in figures.PER_STEP:
        if summary.get(figure.key) is None:
            continue
        cells = [join([figure.label, doubts.marks(figure.key)]), _with_interval(summary, figure)]
        if sided:
            cells += [
                *(_with_interval(summary, figure, side) for side in SIDES),
                _difference(summary, figure, doubts),
            ]
        rows.append(row([*cells, number(value_in(summary, "cv_percent", figure.key), ".1f")]))
    if not rows:
        return NOTHING
    difference = join(["Left − right, %", doubts.marks(_ASYMMETRY)])
    header = ["", "Both", "Left", "Right", difference] if sided else ["", "Mean"]
    note = "Means of the used steps, with 95 % intervals. Variability (CV) includes the sensors' noise."
    return section(
        doubts.titled("All step figures"),
        table([*header, join(["CV, %", doubts.marks("cv_percent", "sd")])], rows),
        _phases(summary),
        note=note,
    )


def _with_interval(summary: Content, figure: Figure, *side: str) -> Markup:
    ends = interval_in(summary, *side, figure.key)
    within = tag("small", f"{figure.ends_text(ends)}", kind="under") if ends else None
    return join([figure.text(value_in(summary, *side, figure.key)), within])


def _phases(summary: Content) -> Markup:
    """Stance and swing as shares of each foot's stride."""
    axis, bars = Axis(0, 100), []
    for side, height in zip(SIDES, ("25%", "75%"), strict=True):
        stance = value_in(summary, side, "stance_percent")
        if stance is None:
            continue
        bar = [
            stretch(axis, (0, stance), "stance", height),
            stretch(axis, (stance, 100), "swing", height),
            tag(
                "text",
                f"{side} stance {stance:.0f} %",
                x=axis.at(stance / 2),
                y=height,
                dy="0.35em",
                kind="on",
            ),
            tag("text", f"swing {100 - stance:.0f} %", x=axis.at(50 + stance / 2), y=height, dy="0.35em"),
        ]
        bars.append(tag("g", *bar, kind=side))
    picture = tag(
        "svg", *bars, time_ticks(axis), role="img", aria_label="Phases of the gait cycle, in per cent"
    )
    return tag("div", picture, kind="phases") if bars else NOTHING
