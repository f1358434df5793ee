"""Browsing the study. Names travel as query values, so any text can be one."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from typing import Any

from flask import Blueprint, Response, abort, request, send_from_directory

from core_pkg.files import read_bytes
from core_pkg.schema import require
from core_pkg.spreadsheet import to_csv
from recording_pkg.study import Trial
from report_pkg import change, playback, visit
from walkway_pkg.console.forms import posted
from walkway_pkg.console.headline import FIGURES, Headline, headline
from walkway_pkg.console.results import Results
from walkway_pkg.saved_walks import load_walks
from walkway_pkg.visits import clip_of, visit_of_trials

# A report brings its own styles and pictures. It may run the player, and do nothing else.
_REPORT_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'none'"
_DOWNLOADS = {"steps.csv": "text/csv", "events.csv": "text/csv", "result.json": "application/json"}
_COLUMNS = (
    "subject",
    "visit",
    "trial",
    "test",
    "decision",
    "test_time_s",
    "used_steps",
    *FIGURES,
    "warnings",
    "verdict",
)
_MAX_FILE_BYTES = 2**28


@dataclass(frozen=True)
class _Decision:
    trial: str
    keep: bool


class _Review:
    def __init__(self, results: Results) -> None:
        self._results, self._study = results, results.study

    def subjects(self) -> dict[str, Any]:
        study = self._study
        found = [{"project": p, **asdict(subject)} for p in study.projects() for subject in study.subjects(p)]
        return {"subjects": found, "unreadable": list(study.unreadable.values())}

    def visits(self) -> dict[str, Any]:
        visits = _by_visit(self._trials()).items()
        return {"visits": [{"name": name, "trials": list(map(_describe, trials))} for name, trials in visits]}

    def decide(self) -> dict[str, Any]:
        asked = posted(_Decision)
        return _describe(self._study.find(asked.trial).decide(asked.keep))

    def file(self, trial_id: str, name: str) -> Response:
        if name != "report.html" and name not in _DOWNLOADS:
            abort(404)
        trial = self._study.find(trial_id)
        self._results.ensure(trial)
        require(not (trial.folder / name).is_symlink(), f"{name} is a link, which is not followed")
        data = read_bytes(trial.folder / name, _MAX_FILE_BYTES)
        return _download(data, name, _DOWNLOADS[name]) if name in _DOWNLOADS else _report(data)

    def table(self) -> Response:
        rows = [_row(trial) for trial in self._counted()]
        return _download(to_csv(_COLUMNS, rows).encode(), "trials.csv", "text/csv")

    def compare(self) -> Response:
        before, after = request.args["before"], request.args["after"]
        require(before != after, "choose two different visits")
        walks = (_walks(self._counted(visit)) for visit in (before, after))
        return _report(change.render_comparison(change.compare(next(walks), next(walks))).encode())

    def trend(self) -> Response:
        visits = {name: _walks(trials) for name, trials in _by_visit(self._counted()).items()}
        return _report(change.render_trend(change.trend(visits)).encode())

    def visit(self) -> Response:
        """With the change since the visit `before`, or else since the last one that has a trial."""
        name, names = request.args["visit"], list(_by_visit(self._saved()))
        now = visit_of_trials(self._counted(name))
        earlier = request.args.get("before") or ["", *names][names.index(name)]
        before = visit_of_trials(self._counted(earlier)) if earlier else None
        return _report(visit.render(now, before, clip_of).encode())

    def trial_playback(self) -> dict[str, Any]:
        trial = self._study.find(request.args["trial"])
        self._results.ensure(trial)
        return _playable([trial])

    def visit_playback(self) -> dict[str, Any]:
        return _playable(self._counted(request.args["visit"])[: visit.MOST_PLAYED])

    def _trials(self, *visit: str) -> list[Trial]:
        return self._study.trials(request.args["project"], request.args["subject"], *visit)

    def _saved(self, *visit: str) -> list[Trial]:
        """The saved trials that were not discarded. With `test`, only that test's."""
        saved = [trial for trial in self._trials(*visit) if trial.state in ("complete", "partial")]
        trials = [trial for trial in saved if trial.decision != "discarded" and trial.bag.is_dir()]
        return [trial for trial in trials if request.args.get("test") in (None, trial.protocol)]

    def _counted(self, *visit: str) -> list[Trial]:
        """Those trials, analysed."""
        trials = self._saved(*visit)
        require(trials, f"there is no such trial{f' in the visit {visit[0]}' if visit else ''}")
        for trial in trials:
            self._results.ensure(trial)
        return trials


def review_routes(results: Results) -> Blueprint:
    routes, review = Blueprint("review", __name__), _Review(results)
    routes.get("/api/subjects")(review.subjects)
    routes.get("/api/visits")(review.visits)
    routes.post("/api/review/decide")(review.decide)
    routes.get("/trials/<trial_id>/<name>")(review.file)
    routes.get("/trials.csv")(review.table)
    routes.get("/compare")(review.compare)
    routes.get("/trend")(review.trend)
    routes.get("/visit")(review.visit)
    routes.get("/api/playback/trial")(review.trial_playback)
    routes.get("/api/playback/visit")(review.visit_playback)
    routes.get("/playback/<name>")(_player_file)
    return routes


def _player_file(name: str) -> Response:
    if not name.endswith((".js", ".css")):
        abort(404)
    return send_from_directory(playback.FOLDER, name)


def _playable(trials: list[Trial]) -> dict[str, Any]:
    clips = {walk.name: clip_of(walk.content) for walk in visit_of_trials(trials).walks}
    require(any(clips.values()), "there is no skeleton to play")
    return {"walks": [{"name": name, "clip": asdict(clip)} for name, clip in clips.items() if clip]}


def _by_visit(trials: list[Trial]) -> dict[str, list[Trial]]:
    visits: dict[str, list[Trial]] = {}
    for trial in trials:
        visits.setdefault(trial.visit, []).append(trial)
    return visits


def _walks(trials: list[Trial]) -> list[dict[str, Any]]:
    (walks,) = load_walks([[trial.folder for trial in trials]], workers=1)
    return [walk | {"source": f"{t.visit}, trial {t.number}"} for t, walk in zip(trials, walks, strict=True)]


def _describe(trial: Trial) -> dict[str, Any]:
    same = ("id", "number", "start_s", "protocol", "state", "decision", "problems")
    result = headline(trial)
    return {name: getattr(trial, name) for name in same} | {"result": result and asdict(result)}


def _row(trial: Trial) -> dict[str, Any]:
    result = headline(trial) or Headline()
    test = result.protocol or {}
    named = {"subject": trial.subject, "visit": trial.visit, "trial": trial.number, "test": trial.protocol}
    return {
        **named,
        "decision": trial.decision,
        "test_time_s": test.get("time_s") if test.get("valid", True) else None,
        **result.figures,
        "warnings": "; ".join(result.warnings),
        "verdict": result.verdict,
    }


def _report(page: bytes) -> Response:
    plays = playback.script().encode() in page
    scripts = f"script-src {playback.script_source()}; sandbox allow-scripts" if plays else "sandbox"
    headers = {"Content-Security-Policy": f"{_REPORT_POLICY}; {scripts}"}
    return Response(page, mimetype="text/html", headers=headers)


def _download(data: bytes, name: str, kind: str) -> Response:
    return Response(data, mimetype=kind, headers={"Content-Disposition": f"attachment; filename={name}"})
