"""Build normal bands from a lab's own healthy walkers, for `walkway analyze --norms`.

Inputs are recordings, result.json files, or the folders of a study, project, subject, visit or trial.
Each person counts once, however many of the walks are theirs.
"""

from __future__ import annotations

import sys
from argparse import ArgumentParser, Namespace
from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from core_pkg.errors import ConfigError, InputError, OutputError
from core_pkg.findings import Severity
from gait_pkg.result_file import findings_in
from report_pkg.norms.building import build_norms
from report_pkg.norms.file import Norms
from report_pkg.norms.scoring import ENOUGH_PEOPLE
from report_pkg.norms.walks import Walk, method_of
from walkway_pkg.batch.studies import trials_under
from walkway_pkg.cli.analysis_options import add_analysis_options, analysis_settings
from walkway_pkg.cli.people import WAYS, people_of
from walkway_pkg.saved_walks import load_walks

Content = Mapping[str, Any]
_NOT_LEVEL_WALKING = ("backwards", "stairs", "running")


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("inputs", nargs="+", metavar="INPUT")
    parser.add_argument("--out", type=Path, required=True, metavar="FILE", help="such as norms.json")
    parser.add_argument("--scale", action="store_true", help="scale lengths and times by leg length")
    parser.add_argument("--name", help="shown in reports; default: the file's name")
    parser.add_argument(
        "--people-by",
        choices=WAYS,
        default="auto",
        type=str.lower,
        help="what tells people apart where a walk has no subject: the start of its name, "
        "its folder, or that each input is another person",
    )
    parser.add_argument("--jobs", type=int, metavar="N", help="default: all cores")
    add_analysis_options(parser)


def run(args: Namespace) -> int:
    _refuse_to_replace_other_files(args.out)
    sources = [trial for source in args.inputs for trial in trials_under(Path(source)) or [source]]
    (contents,) = load_walks([list(dict.fromkeys(sources))], analysis_settings(args), args.jobs)
    failed = [content for content in contents if "error" in content]
    for content in failed:
        print(f"error: {content['error']}", file=sys.stderr)
    usable = [content for content in contents if "people" in content and _counts(content)]

    people: dict[str, list[Walk]] = {}
    for person, content in zip(people_of(usable, args.people_by), usable, strict=True):
        people.setdefault(person, []).append(_walk(content))
    print("Each of these counts as one person; if that is wrong, see --people-by.")
    for person, walks in people.items():
        print(f"  {person}: {len(walks)} walk{'s' * (len(walks) > 1)}")
    norms = build_norms(list(people.values()), args.name or args.out.stem, _method(usable), scaled=args.scale)
    norms.save(args.out)

    bands = f"{len(norms.parameters)} figures and {len(norms.curves)} curves"
    print(f"{args.out}: {bands}, from {norms.walks} walks of {norms.people} people")
    if norms.people < ENOUGH_PEOPLE:
        _warn(f"with fewer than {ENOUGH_PEOPLE} people the bands are wide, and z-scores are rough")
    if without := sum("kinematics" not in content["people"][0] for content in usable):
        _warn(f"{without} results are older than joint angles; `walkway analyze` them again to add those")
    return int(bool(failed))


def _refuse_to_replace_other_files(out: Path) -> None:
    """Earlier norms may be replaced. A recording, a result or a calibration may not."""
    if out.exists() and (out.is_dir() or out.stat().st_size):
        try:
            Norms.load(out)
        except InputError as error:
            raise OutputError(f"{out}: it exists and holds no norms; choose another --out") from error


def _counts(content: Content) -> bool:
    faults = [
        finding.message
        for finding in findings_in(content)
        if finding.severity is Severity.BAD or finding.code in _NOT_LEVEL_WALKING
    ]
    if not content["people"] or not content["people"][0]["summary"].get("used_steps"):
        faults.append("it has no steps")
    if faults:
        _warn(f"{content['source']} is left out: {faults[0]}")
    return not faults


def _walk(content: Content) -> Walk:
    try:
        return Walk.from_dict(content["people"][0])
    except (AttributeError, LookupError, TypeError, ValueError) as error:
        raise InputError(content["source"], "a damaged result; analyse the recording again") from error


def _method(contents: Sequence[Content]) -> str:
    methods = Counter(method_of(content.get("settings") or {}) for content in contents)
    if len(methods) > 1:
        listed = "; ".join(f"{count} with {method}" for method, count in methods.items())
        raise ConfigError(f"the walks were analysed in different ways, which do not compare: {listed}")
    return next(iter(methods), "")


def _warn(text: str) -> None:
    print(f"warning: {text}", file=sys.stderr)
