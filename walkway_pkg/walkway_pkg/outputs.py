"""The files that an analysis leaves."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from core_pkg.errors import OutputError
from core_pkg.files import write_text
from core_pkg.spreadsheet import to_csv
from gait_pkg.kinematics.table import angles_csv
from gait_pkg.result_file import EVENT_COLUMNS, STEP_COLUMNS, rows, to_dict
from gait_pkg.results import TrialResult

TRIAL_FILES = ("result.json", "steps.csv", "events.csv", "angles.csv", "report.html", "playback.json")
BATCH_FILES = ("trials.csv", "steps.csv")


def write_result(result: TrialResult, folder: str | Path, *, report: bool = True) -> dict[str, Any]:
    """Returns the content of result.json."""
    content, folder = to_dict(result), Path(folder)
    write_text(folder / "result.json", json.dumps(content, indent=1) + "\n")
    write_text(folder / "steps.csv", to_csv(STEP_COLUMNS, rows(content, "steps")))
    write_text(folder / "events.csv", to_csv(EVENT_COLUMNS, rows(content, "events")))
    write_text(folder / "angles.csv", angles_csv({p.id: p.kinematics for p in result.people}, result.start_s))
    if report:
        from report_pkg.trial import report_files

        for name, text in report_files(result, content).items():
            write_text(folder / name, text)
    return content


def write_batch_tables(contents: Sequence[Mapping[str, Any]], folder: Path) -> None:
    """A row per trial and person, failed inputs included, and a row per step."""
    trials = [row for content in contents for row in _trial_rows(content)]
    columns = dict.fromkeys(
        ("source", "person", "error", "warnings", *(key for row in trials for key in row))
    )
    steps = [{"source": c["source"], **row} for c in contents if "people" in c for row in rows(c, "steps")]
    write_text(folder / "trials.csv", to_csv(list(columns), trials))
    write_text(folder / "steps.csv", to_csv(("source", *STEP_COLUMNS), steps))


def refuse_overwriting(outputs: Sequence[Path], inputs: Sequence[str | Path]) -> None:
    taken = {Path(path).resolve() for path in inputs}
    for output in outputs:
        if output.resolve() in taken:
            raise OutputError(f"{output}: this is an input, and would be overwritten; choose another --out")


def _trial_rows(content: Mapping[str, Any]) -> list[dict[str, Any]]:
    if "error" in content:
        return [{"source": content["source"], "error": content["error"]}]
    trial = {
        "source": content["source"],
        "verdict": content["verdict"],
        "findings": " ".join(dict.fromkeys(finding["code"] for finding in content["findings"])),
        "warnings": "; ".join(content["warnings"]),
    }
    people = [
        {**trial, "person": person["id"], "verdict": person["verdict"], **_flat(person["summary"])}
        | (person["kinematics"] or {}).get("summary", {})
        for person in content["people"]
    ]
    return people or [trial]


def _flat(summary: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """A column per figure. An interval takes two."""
    columns: dict[str, Any] = {}
    for name, value in summary.items():
        if isinstance(value, Mapping):
            columns |= _flat(value, f"{prefix}{name}_")
        elif prefix.startswith("ci95_"):
            columns[f"{prefix}{name}_low"], columns[f"{prefix}{name}_high"] = value or (None, None)
        else:
            columns[f"{prefix}{name}"] = value
    return columns
