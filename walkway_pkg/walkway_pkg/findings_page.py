"""Write the page of all finding codes: `python -m walkway_pkg.findings_page > docs/findings.md`."""

from __future__ import annotations

from importlib import import_module
from pathlib import Path

from core_pkg.findings import PLAIN_WARNING, Kind

# Heading: the packages whose modules named `codes` belong under it.
_SECTIONS = {
    "The walk": ("gait_pkg", "fusion_pkg", "walkway_pkg"),
    "The sensors": ("calibration_pkg", "core_pkg", "kinect_driver_pkg"),
    "The files": ("formats_pkg", "recording_pkg"),
    "Several walks": ("report_pkg",),
}
_INTRODUCTION = """# Findings and the verdict

A finding is something that you should know before you use a trial's figures. The gravest one sets the
verdict, which is the same in the terminal, the files, the report, the console and on
`/walkway/gait/verdict`.

- A **note** says how the data were handled, or what the walker did. The verdict stays **good**.
- A **caution** means that some figures may be wrong. Its `affects` lists them, or is empty for all.
- **Bad** means that the figures must not be used, so the statistics leave the trial out.

The tables give each code's usual severity. A fault can be graver, as when `--no-repair` leaves it
uncorrected. Programs should decide by the code, since the wording may change.
"""


def kinds_in(package: str) -> list[Kind]:
    folder = Path(import_module(package).__path__[0])
    kinds: dict[Kind, None] = {}
    for path in sorted(folder.rglob("codes.py")):
        module = import_module(".".join(path.relative_to(folder.parent).with_suffix("").parts))
        kinds |= {value: None for value in vars(module).values() if isinstance(value, Kind)}
    return list(kinds)


def sections() -> dict[str, list[Kind]]:
    found = {
        heading: [kind for package in packages for kind in kinds_in(package)]
        for heading, packages in _SECTIONS.items()
    }
    found["The files"].append(PLAIN_WARNING)
    return found


def page() -> str:
    lines = [_INTRODUCTION]
    for heading, kinds in sections().items():
        lines += [f"## {heading}", "", "|Code|Severity|What it means, and what to do|", "|---|---|---|"]
        for kind in sorted(kinds, key=lambda kind: kind.code):
            lines.append(f"|`{kind.code}`|{kind.severity}|{kind.meaning} {kind.advice}|")
        lines.append("")
    return "\n".join(lines)


if __name__ == "__main__":
    print(page(), end="")
