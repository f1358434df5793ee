"""A trial's result, with tables and a summary for notebooks."""

from __future__ import annotations

from html import escape
from math import isnan
from pathlib import Path
from typing import Any

from gait_pkg import result_file
from gait_pkg.results import Person, TrialResult
from walkway_pkg.outputs import write_result

# Key in the summary: its name and unit, and its decimals.
_FIGURES = {
    "used_steps": ("Steps used", 0),
    "speed_m_s": ("Speed, m/s", 2),
    "cadence_steps_min": ("Cadence, steps/min", 0),
    "step_length_m": ("Step length, m", 3),
    "step_width_m": ("Step width, m", 3),
    "step_time_s": ("Step time, s", 3),
}


class Result(TrialResult):
    """One analysed recording. Read `verdict` and `findings` before the figures in `people`."""

    @property
    def steps(self) -> list[dict[str, Any]]:
        """The rows of steps.csv, which `pandas.DataFrame` takes as they are. Times count from `start_s`."""
        return result_file.rows(self.to_dict(), "steps")

    @property
    def events(self) -> list[dict[str, Any]]:
        """The rows of events.csv, in the same way."""
        return result_file.rows(self.to_dict(), "events")

    def to_dict(self) -> dict[str, Any]:
        """The content of result.json."""
        return result_file.to_dict(self)

    def save(self, folder: str | Path) -> None:
        """Write result.json, the tables and the report into this folder."""
        write_result(self, folder)

    def __repr__(self) -> str:
        lines = [f"{self.source}: {self.verdict}"]
        lines += [f"  {finding.severity}: {finding.message}" for finding in self.findings]
        for person in self.people:
            lines.append(f"  Person {person.id}")
            lines += [f"    {name}: {_figure(person, key)}" for key, (name, _) in _FIGURES.items()]
        return "\n".join(lines)

    def _repr_html_(self) -> str:
        findings = "".join(f"<li>{found.severity}: {escape(found.message)}</li>" for found in self.findings)
        rows = ["<th></th>" + "".join(f"<th>Person {person.id}</th>" for person in self.people)]
        for key, (name, _) in _FIGURES.items():
            cells = "".join(f"<td>{_figure(person, key)}</td>" for person in self.people)
            rows.append(f"<th>{name}</th>{cells}")
        table = "".join(f"<tr>{row}</tr>" for row in rows) if self.people else ""
        heading = f"<p>{escape(self.source)}: <b>{self.verdict}</b></p>"
        return f"{heading}<ul>{findings}</ul><table>{table}</table>"


def _figure(person: Person, key: str) -> str:
    """The value, and its 95 % interval where it has one."""
    value, decimals = person.summary[key], _FIGURES[key][1]
    if isnan(value):
        return "unknown"
    interval = person.summary.get("ci95", {}).get(key)
    if not interval or isnan(interval[0]):
        return f"{value:.{decimals}f}"
    return f"{value:.{decimals}f} ({interval[0]:.{decimals}f} to {interval[1]:.{decimals}f})"
