"""The change since the last visit."""

from __future__ import annotations

from collections.abc import Iterable

from markupsafe import Markup

from report_pkg.change import compare
from report_pkg.change.measures import MEASURES
from report_pkg.markup import NOTHING, counted, join, row, section, sentence, small_print, table, tag
from report_pkg.page import interval, number
from report_pkg.sections import heading
from report_pkg.sections.figures import Content
from report_pkg.sections.walks import Pool
from report_pkg.several.codes import TOO_FEW_WALKS, UNLIKE_WALKS

_ON_PAGE_ONE = ("speed_m_s", "cadence_steps_min", "step_length_m", "step_length_asymmetry_percent")
_MOST_NAMED = 4


def change(before: Pool | None, now: Pool) -> tuple[Markup, Markup]:
    """A few measures for page one, and all of them for later."""
    if before is None or not now.counting:
        return NOTHING, NOTHING
    when = heading.days([walk.content for walk in before.visit.walks])
    title = f"Change since the last visit ({', '.join(filter(None, [before.visit.name, when]))})"
    if not before.counting:
        return section(
            title, small_print("That visit has no usable walk of this kind."), name="change"
        ), NOTHING
    found = compare(before.contents, now.contents, include_bad=now.include_bad)
    brief = section(title, _table(_ON_PAGE_ONE, found, before, now), note=_note(found), name="change")
    note = "A measure has changed when its difference is beyond chance, allowing for all measures at once, "
    note += "and large enough to matter. The intervals do not allow for the number of measures."
    return brief, section(
        "Every measure against the last visit", _table(MEASURES, found, before, now), note=note
    )


def _table(names: Iterable[str], found: Content, before: Pool, now: Pool) -> Markup:
    rows = [_row(name, found) for name in names if name in found["measures"]]
    sizes = [counted(len(one.counting), "walk") for one in (before, now)]
    header = ["", f"Then ({sizes[0]})", f"Now ({sizes[1]})", "Difference (95 % interval)", ""]
    return table(header, rows, "changes")


def _row(name: str, found: Content) -> Markup:
    measure, one = MEASURES[name], found["measures"][name]
    signed = f"+{measure.spec}"
    within = tag("small", f" ({interval(one['difference_ci'], signed, measure.scale)})")
    if one["changed"]:
        words = tag("strong", _direction(name, one))
    else:
        words = tag("small", "cannot tell" if found["verdict"] == "too few walks" else "no change shown")
    cells = [
        measure.label,
        *(number(one[group]["mean"], measure.spec, measure.scale) for group in ("before", "after")),
        join(
            [
                number(one["difference"], signed, measure.scale),
                within if None not in one["difference_ci"] else None,
            ]
        ),
        words,
    ]
    return row(cells, kind="marked" if one["changed"] else None, data_figure=name)


def _direction(name: str, one: Content) -> str:
    if "asymmetry" in name:  # Whether left minus right rose or fell says nothing by itself.
        return "more even" if abs(one["after"]["mean"]) < abs(one["before"]["mean"]) else "less even"
    return "▲ higher" if one["difference"] > 0 else "▼ lower"


def _note(found: Content) -> str:
    about_both = (TOO_FEW_WALKS.code, UNLIKE_WALKS.code)
    sentences = [sentence(one["message"]) for one in found["findings"] if one["code"] in about_both]
    others = [
        MEASURES[name].label.rpartition(", ")[0]
        for name, one in found["measures"].items()
        if one["changed"] and name not in _ON_PAGE_ONE
    ]
    if others:
        more = len(others) - _MOST_NAMED
        named = "; ".join(others[:_MOST_NAMED]) + (f"; and {more} more" if more > 0 else "")
        sentences.append(f"Also changed: {named}.")
    return " ".join(sentences)
