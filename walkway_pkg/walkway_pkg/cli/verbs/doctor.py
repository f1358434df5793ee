"""Check a rig and say what to fix.

It checks the install, the devices and their rates, the clocks, the calibration and whether the sensors still
fit it, and blind spots. Run it on the control PC while the rig is running, or on a sensor PC.
The exit status is 1 if there is a fault.
"""

import json
import math
import socket
from argparse import ArgumentParser, Namespace
from dataclasses import asdict
from pathlib import Path

from core_pkg.rig import Rig, load_rig
from core_pkg.schema import require, suggest
from walkway_pkg.doctor import CONTROL, examine
from walkway_pkg.doctor.drawing import draw
from walkway_pkg.doctor.layout import check_layout
from walkway_pkg.doctor.remark import Remark


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("rig", help="a rig file, or the name of a shipped one")
    add("--plan", action="store_true", help="check only the planned layout, before the tripods go up")
    add("--draw", type=Path, metavar="FILE", help="draw the planned coverage as PNG, SVG or PDF")
    add("--host", help="which of the rig's hosts this PC is (default: by its name, else control)")
    add("--listen", type=float, default=4.0, metavar="S", help="how long to wait for nodes (default: 4)")
    add("--max-age", type=float, default=7.0, metavar="DAYS", help="of the calibration (default: 7)")
    add("--json", action="store_true", help="print the findings as JSON")


def run(args: Namespace) -> int:
    require(0 < args.listen <= 600, "--listen must be between 0 and 600 seconds")
    require(0 < args.max_age < math.inf, "--max-age must be above 0 days")
    rig = load_rig(args.rig)
    host = _host(rig, args.host)
    if args.draw:
        draw(rig, args.draw)
    findings = check_layout(rig) if args.plan else examine(rig, host, args.listen, args.max_age)
    if args.json:
        print(
            json.dumps({"format": 1, "rig": rig.name, "host": host, "findings": list(map(asdict, findings))})
        )
    else:
        _print(findings)
    return int(any(finding.level == "fault" for finding in findings))


def _host(rig: Rig, asked: str | None) -> str:
    hosts = {CONTROL, *(sensor.host for sensor in rig.sensors)}
    if asked is not None:
        require(asked.lower() in hosts, f"the rig has no host `{asked}`; {suggest(asked, hosts)}")
        return asked.lower()
    name = socket.gethostname().lower()
    return next((own for own in (name, name.partition(".")[0]) if own in hosts), CONTROL)


def _print(findings: list[Remark]) -> None:
    for finding in findings:
        level = finding.level.upper() if finding.level in ("fault", "warning") else finding.level
        print(f"{level:<9}{finding.check:<13}{finding.text}")
        if finding.fix:
            print(f"{'':<22}-> {finding.fix}")
    faults, warnings = (sum(finding.level == level for finding in findings) for level in ("fault", "warning"))
    print(f"\n{faults} fault{'s' * (faults != 1)}, {warnings} warning{'s' * (warnings != 1)}")
