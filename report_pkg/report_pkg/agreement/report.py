"""The report of `agree` or `agree_walks`."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from report_pkg.agreement.coefficients import cicchetti
from report_pkg.drawing import BLUE, GREY, RED, image, label
from report_pkg.page import UNKNOWN, Block, Card, Picture, Table, Verdict, interval, number, render_page
from report_pkg.several.left_out import remarks

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Result = Mapping[str, Any]
_MAX_POINTS = 1500
_STATISTICS = {
    "n": "Pairs",
    "mean_a": "Mean of A",
    "mean_b": "Mean of B",
    "bias": "Bias, A − B",
    "sd": "SD of the differences",
    "loa_low": "Lower limit of agreement",
    "loa_high": "Upper limit of agreement",
    "rpc": "RPC (1.96 SD)",
    "cv_percent": "CV, %",
    "percentage_error": "Percentage error (2 SD over the mean), %",
    "icc_a1": "ICC(A,1), absolute agreement",
    "icc_c1": "ICC(C,1), consistency",
    "ccc": "Lin's CCC",
    "ccc_u": "Lin's CCC by U-statistic",
    "pearson": "Pearson's r",
    "spearman": "Spearman's rho (BCa interval)",
    "slope": "Slope of A on B",
    "intercept": "Intercept",
    "r_squared": "R²",
}
# Label, format and scale.
_PARAMETERS = {
    "speed_m_s": ("Speed, cm/s", ".1f", 100),
    "cadence_steps_min": ("Cadence, steps/min", ".1f", 1),
    "step_length_m": ("Step length, cm", ".1f", 100),
    "step_time_s": ("Step time, ms", ".0f", 1000),
    "step_width_m": ("Step width, cm", ".1f", 100),
    "stride_length_m": ("Stride length, cm", ".1f", 100),
    "stride_time_s": ("Stride time, ms", ".0f", 1000),
    "stance_s": ("Stance, ms", ".0f", 1000),
    "swing_s": ("Swing, ms", ".0f", 1000),
    "test_time_s": ("Time of the walk test, s", ".2f", 1),
}
_LEVELS = {
    ("per_step",): "Per step",
    ("repeated",): "Per step, allowing for repeated measures",
    ("left",): "Left steps",
    ("right",): "Right steps",
    ("per_walk",): "Per walk",
    ("per_side", "left"): "Means per subject, left steps",
    ("per_side", "right"): "Means per subject, right steps",
    ("per_subject",): "Means per subject",
}
_HEADLINES = ("step_length_m", "step_time_s", "step_width_m", "speed_m_s")
_ICC_NOTE = "Classes are Cicchetti's. An ICC is low where the true values hardly vary, as within one walk."


def render(result: Result) -> str:
    cards = _walk_cards(result) if "parameters" in result else _table_cards(result)
    subtitle = "A is the system under test, B the reference"
    if "parameters" not in result:
        subtitle = " · ".join(
            filter(None, ["A is {}, B is {}".format(*result["names"]), result.get("source")])
        )
    return render_page("Agreement", subtitle, verdict(result), cards, [*_pictures(result), *tables(result)])


def verdict(result: Result) -> Verdict:
    reasons, _ = remarks(result)
    if "parameters" in result:
        walks = [walk for walk in result["walks"] if "error" not in walk]
        steps, subjects = sum(walk["matched"] for walk in walks), len({walk["subject"] for walk in walks})
        few = ["Too few subjects to validate a system; read this as a spot check."] * (0 < subjects < 10)
        headline = f"Matched steps: {steps}; walks: {len(walks)}; subjects: {subjects}"
        return Verdict("bad" if not walks else "caution" if reasons else "neutral", headline, reasons, few)
    headline = f"Absolute agreement is {result['icc_a1_class'] or 'undefined'} by ICC(A,1)"
    if None not in (ends := result["icc_a1_ci"]) and cicchetti(ends[0]) != cicchetti(ends[1]):
        headline += f", but its interval runs from {cicchetti(ends[0])} to {cicchetti(ends[1])}"
    note = "Whether the limits of agreement are narrow enough depends on your use."
    return Verdict("caution" if reasons else "neutral", headline, reasons, [note])


def tables(result: Result) -> list[Table]:
    if "parameters" in result:
        levels = [_level_table(result["parameters"], level) for level in _LEVELS]
        return [*levels, _joint_table(result["joints"]), _walk_table(result["walks"])]
    parts = {"All pairs": result, "Repeated measures": result.get("repeated")}
    parts["Means per subject"] = result.get("per_subject")
    return [_full_table(title, part) for title, part in parts.items() if part]


def _full_table(title: str, found: Result) -> Table:
    rows = [
        [name, number(found[key], ".0f" if key == "n" else ".4g"), _extras(found, key)]
        for key, name in _STATISTICS.items()
        if key in found
    ]
    return Table(title, ["", "Value", "95 % interval"], rows)


def _extras(found: Result, key: str) -> str:
    ends = interval(found[f"{key}_ci"], ".3g") if f"{key}_ci" in found else ""
    return ends + (f" ({found[f'{key}_class']})" if found.get(f"{key}_class") else "")


def _level_table(parameters: Result, level: tuple[str, ...]) -> Table:
    rows = [
        [
            name,
            found.get("n", UNKNOWN),
            number(found["bias"], f"+{spec}", scale),
            interval([found.get("loa_low"), found.get("loa_high")], spec, scale),
            number(found.get("rpc"), spec, scale),
            number(found.get("percentage_error"), ".1f"),
            " ".join([number(found.get("icc_a1")), found.get("icc_a1_class") or ""]),
            interval(found.get("icc_a1_ci")),
            *(number(found.get(key)) for key in ("icc_c1", "ccc", "pearson")),
        ]
        for key, (name, spec, scale) in _PARAMETERS.items()
        if (found := _telling(_at(parameters, (key, *level))))
    ]
    header = ["", "n", "Bias", "Limits", "RPC", "PE, %", "ICC(A,1)", "95 % interval", "ICC(C,1)", "CCC", "r"]
    filled = [i for i in range(len(header)) if any(str(row[i]).strip() != UNKNOWN for row in rows)]
    cells = [[row[i] for i in filled] for row in rows]
    return Table(_LEVELS[level], [header[i] for i in filled], cells, _ICC_NOTE * (level == ("per_step",)))


def _at(found: Result, path: tuple[str, ...]) -> Result:
    for key in path:
        found = found.get(key) or {}
    return found


def _telling(found: Result | None) -> Result | None:
    """Two pairs give limits and coefficients, but none that mean anything."""
    return {key: found[key] for key in ("n", "bias")} if found and found.get("n", 3) < 3 else found


def _joint_table(joints: Result) -> Table:
    rows = [[name, *map(number, axes.values())] for name, axes in joints.items()]
    note = (
        "As in Geerse et al. 2015: the forward series is high-pass filtered at 0.5 Hz. Means over subjects."
    )
    return Table("Joint time series, ICC(C,1)", ["", "Forward", "Sideways", "Vertical"], rows, note)


def _walk_table(walks: list[Result]) -> Table:
    rows = [
        [
            f"{walk['a']} against {walk['b']}",
            walk["subject"],
            number(walk["offset_s"], "+.3f"),
            number(walk["residual_m"], ".1f", 100),
            f"{walk['matched']} of {walk['steps_a']} and {walk['steps_b']}",
        ]
        for walk in walks
        if "error" not in walk
    ]
    return Table(
        "Alignment", ["Walk", "Subject", "Clock offset, s", "Residual, cm", "Steps matched"], rows, prose=True
    )


def _table_cards(result: Result) -> list[Card]:
    best = result["repeated"] if result.get("repeated", {}).get("sd") is not None else result
    how = ["for repeated measures"] * (best is not result)
    return [
        Card("Bias, A − B", number(best["bias"], ".3g"), lines=[f"{result['n']} pairs"]),
        Card("Limits of agreement", interval([best["loa_low"], best["loa_high"]], ".3g"), lines=how),
        Card("ICC(A,1)", number(result["icc_a1"]), lines=[interval(result["icc_a1_ci"])]),
        Card("Lin's CCC", number(best["ccc"]), lines=how or [interval(result["ccc_ci"])]),
    ]


def _headlines(result: Result) -> list[tuple[Result, str, str, int]]:
    known = result["parameters"]
    return [(known[key]["per_step"], *_PARAMETERS[key]) for key in _HEADLINES if key in known]


def _walk_cards(result: Result) -> list[Card]:
    return [
        Card(
            name,
            number(found["bias"], f"+{spec}", scale),
            "bias",
            [f"limits per step {interval([found['loa_low'], found['loa_high']], spec, scale)}"],
        )
        for found, name, spec, scale in _headlines(result)
    ]


def _pictures(result: Result) -> list[Block]:
    if "parameters" not in result:
        return [_plots("Bland-Altman and scatter plots", result, 1, result["names"])]
    return [_plots(f"{name}, per step", found, scale, "AB") for found, name, _, scale in _headlines(result)]


def _plots(title: str, found: Result, scale: float, names: Any) -> Picture:
    a, b = scale * np.array(found["pairs"])[:: len(found["pairs"]) // _MAX_POINTS + 1].T

    def draw(figure: Figure) -> None:
        left, right = figure.subplots(1, 2, width_ratios=[2, 1])
        left.plot((a + b) / 2, a - b, "o", color=BLUE, alpha=0.6, markersize=4)
        for key, style in (("bias", "-"), ("loa_low", "--"), ("loa_high", "--")):
            if found[key] is not None:
                left.axhline(scale * found[key], color=RED, linestyle=style)
        left.axhline(0, color=GREY, linewidth=0.5)
        left.set(xlabel="mean of both", ylabel=" − ".join(label(name, 14) for name in names))
        right.plot(b, a, "o", color=BLUE, alpha=0.6, markersize=4)
        right.axline((b.mean(), b.mean()), slope=1, color=GREY, linestyle=":")
        if found["slope"] is not None:
            ends = np.array([b.min(), b.max()])
            right.plot(ends, scale * found["intercept"] + found["slope"] * ends, color=RED)
        right.set(xlabel=label(names[1]), ylabel=label(names[0]))

    note = "Left: the bias and the 95 % limits of agreement. Right: the fitted line, and identity dotted."
    return Picture(
        title, image(draw, 2.6), note + f" {len(a)} of {found['n']} pairs are drawn." * (len(a) < found["n"])
    )
