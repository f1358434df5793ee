"""The report of a comparison."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from report_pkg.change.measures import MEASURES, Content
from report_pkg.drawing import BLUE, ORANGE, box_plot, image
from report_pkg.page import Card, Picture, Table, Verdict, interval, number, p_value, render_page
from report_pkg.several.left_out import remarks

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_GROUPS = ("before", "after")
_STARS = {
    "Steps": list(MEASURES)[:5],
    "Tilt, SD": [name for name in MEASURES if name.endswith("_sd_deg")],
    **{f"Entropy, {way}": [name for name in MEASURES if name.endswith(way)] for way in ("forward", "back")},
}


def render_comparison(result: Content) -> str:
    measures, subtitle = (
        result["measures"],
        f"{len(result['before'])} walks before, {len(result['after'])} after",
    )
    cards = [_card(name, measures[name]) for name in list(MEASURES)[:4] if name in measures]
    walks = Table(
        "Walks", ["Group", "Source"], [[g, source] for g in _GROUPS for source in result[g]], prose=True
    )
    blocks = [*tables(result), _stars(measures), _boxes(measures), walks]
    return render_page("Comparison", subtitle, verdict(result), cards, blocks)


def verdict(result: Content) -> Verdict:
    reasons, notes = remarks(result)
    if result["verdict"] == "too few walks":
        return Verdict("bad", "Too few walks to tell", reasons, notes)
    if result["changed"]:
        count = sum(found["changed"] for found in result["measures"].values())
        headline = f"Changed: {count} of {len(result['measures'])} measures differ between these walks"
        notes.append("A change need not be clinical: pace, shoes and moved sensors also differ between days.")
    else:
        headline = "No change shown"
        notes.append("That is no proof of sameness: the intervals show how large a change could be missed.")
    return Verdict("caution" if reasons else "neutral", headline, reasons, notes)


def tables(result: Content) -> list[Table]:
    header = ["", "Before", "After", "Difference", "95 % interval", "Hedges' g", "p, adjusted"]
    rows = [_row(name, found) for name, found in result["measures"].items()]
    note = (
        f"Mean ± SD over walks. * Changed: p ≤ {result['alpha']:g} after allowing for all the measures, and "
    )
    note += "a difference that is not trivially small. The intervals are not adjusted."
    styles = ["marked" if found["changed"] else "" for found in result["measures"].values()]
    return [Table("Measures", header, rows, note, styles)]


def _row(name: str, found: Content) -> list[str]:
    spec, scale = MEASURES[name].spec, MEASURES[name].scale
    return [
        MEASURES[name].label + " *" * found["changed"],
        *(" ± ".join(number(found[g][key], spec, scale) for key in ("mean", "sd")) for g in _GROUPS),
        number(found["difference"], f"+{spec}", scale),
        interval(found["difference_ci"], spec, scale),
        f"{number(found['hedges_g'], '+.1f')} ({interval(found['hedges_g_ci'], '.1f')})",
        p_value(found["p_adjusted"]),
    ]


def _card(name: str, found: Content) -> Card:
    measure = MEASURES[name]
    means = " to ".join(number(found[group]["mean"], measure.spec, measure.scale) for group in _GROUPS)
    difference = number(found["difference"], f"+{measure.spec}", measure.scale)
    return Card(measure.label, difference, "changed" * found["changed"], [f"from {means}"])


def _boxes(measures: Content) -> Picture | None:
    rows = -(-len(measures) // 4)

    def draw(figure: Figure) -> None:
        for place, (name, found) in enumerate(measures.items(), 1):
            groups = {g: [MEASURES[name].scale * value for value in found[g]["values"]] for g in _GROUPS}
            box_plot(
                figure.add_subplot(rows, 4, place), MEASURES[name].label + " *" * found["changed"], groups
            )

    return Picture("Box plots", image(draw, 1.7 * rows), "Each dot is a walk.") if measures else None


def _stars(measures: Content) -> Picture | None:
    stars = {title: [name for name in names if name in measures] for title, names in _STARS.items()}
    stars = {title: names for title, names in stars.items() if len(names) > 2}

    def draw(figure: Figure) -> None:
        for place, (title, names) in enumerate(stars.items(), 1):
            _star(figure, (1, len(stars), place), title, {name: measures[name] for name in names})

    note = "Solid blue is before, and dashed orange after. Each ray runs from zero to the larger mean."
    return Picture("Star glyphs", image(draw, 2.9), note) if stars else None


def _star(figure: Figure, place: Sequence[int], title: str, measures: Content) -> None:
    axes = figure.add_subplot(*place, projection="polar", theta_offset=np.pi / 2)
    means = np.abs([[found[group]["mean"] for found in measures.values()] for group in _GROUPS])
    angles = np.linspace(0, 2 * np.pi, len(measures) + 1)
    for rays, colour, style in zip(
        means / means.max(axis=0).clip(1e-12), (BLUE, ORANGE), ("-", "--"), strict=True
    ):
        axes.plot(angles, [*rays, rays[0]], style, color=colour)
        axes.fill(angles[:-1], rays, color=colour, alpha=0.12)
    names = [
        MEASURES[name].label.split(",")[0].removesuffix(" entropy").removesuffix(" tilt") for name in measures
    ]
    axes.set_xticks(angles[:-1], [name.replace(" ", "\n") for name in names])
    axes.tick_params(pad=8)
    axes.set(ylim=(0, 1.05), yticks=[], title=title)
    axes.spines["polar"].set_visible(False)
