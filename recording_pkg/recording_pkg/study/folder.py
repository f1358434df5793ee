"""Finding and filing by name. No name leads outside the study folder."""

from __future__ import annotations

import re
import secrets
from collections.abc import Callable, Iterator
from dataclasses import asdict, dataclass
from datetime import date
from pathlib import Path
from typing import Any, Literal, TypeVar

from core_pkg import schema
from core_pkg.errors import ConfigError, InputError, OutputError
from recording_pkg.study import records
from recording_pkg.study.names import clean, folder_name
from recording_pkg.study.trial import Trial

T = TypeVar("T")
_LEVELS = ("project", "subject", "visit")
_TRIAL_FOLDER = re.compile(r"trial-(\d{3,9})")


@dataclass(frozen=True)
class Subject:
    code: str
    birth_year: int | None = None
    sex: Literal["female", "male", "other"] | None = None

    def __post_init__(self) -> None:
        possible = self.birth_year is None or 1900 <= self.birth_year <= date.today().year
        schema.require(possible, "the birth year must be from 1900 to this year")


@dataclass(frozen=True)
class _Named:
    name: str


class Study:
    """Listings skip what cannot be read, and say so in `unreadable`."""

    def __init__(self, root: Path) -> None:
        self.root = root.absolute()
        self.unreadable: dict[Path, str] = {}

    def projects(self) -> list[str]:
        return sorted(found.name for found in self._read_all(self.root, _Named, "project.json"))

    def subjects(self, project: str) -> list[Subject]:
        return sorted(self._read_all(self.path(project), Subject, "subject.json"), key=lambda s: s.code)

    def visits(self, project: str, subject: str) -> list[str]:
        """In the order of their first trials."""
        names = sorted(
            found.name for found in self._read_all(self.path(project, subject), _Named, "visit.json")
        )
        starts_s = {trial.visit: trial.start_s for trial in reversed(self.trials(project, subject))}
        return sorted(names, key=lambda name: starts_s.get(name, float("inf")))

    def trials(self, *names: str) -> list[Trial]:
        """Of the study, or of a project, subject or visit, oldest first. Discarded ones are among them."""
        folders = self.path(*names).glob("*/" * (len(_LEVELS) - len(names)) + "trial-*/trial.json")
        trials = self._read([file.parent for file in folders], Trial.load)
        return sorted(trials, key=lambda trial: (trial.start_s, trial.number))

    def subject(self, project: str, code: str) -> Subject:
        if not (file := self.path(project, code) / "subject.json").is_file():
            raise ConfigError(f"no subject `{code}` in the project `{project}`")
        return records.load(Subject, file)

    def trial(self, project: str, subject: str, visit: str, number: int) -> Trial:
        folder = self._inside(self.path(project, subject, visit) / f"trial-{number:03d}")
        if not Trial.is_at(folder):
            raise ConfigError(f"no trial {number} of `{subject}` in the visit `{visit}` of `{project}`")
        return Trial.load(folder)

    def find(self, trial_id: str) -> Trial:
        for trial in self.trials():
            if trial.id == trial_id:
                return trial
        raise ConfigError(f"no trial has the id `{trial_id[:40]}`")

    def path(self, *names: str) -> Path:
        """The folder of a project, subject or visit, whether it exists or not."""
        schema.require(len(names) <= len(_LEVELS), "expected at most a project, a subject and a visit")
        return self._inside(self.root.joinpath(*map(folder_name, map(clean, names, _LEVELS))))

    def add_subject(
        self, project: str, code: str, birth_year: int | str | None = None, sex: str | None = None
    ) -> Subject:
        """For a subject that exists, the details that are given replace the old ones."""
        file = self.path(project, code) / "subject.json"
        known = asdict(self.subject(project, code)) if file.is_file() else {"code": clean(code, "subject")}
        given = {key: value for key, value in {"birth_year": birth_year, "sex": sex}.items() if value}
        subject = schema.build(Subject, known | given)
        self._name_folder(project)
        records.save(file, asdict(subject))
        return subject

    def add_trial(self, project: str, subject: str, visit: str, start_s: float, **details: Any) -> Trial:
        """The visit's next trial. The project, subject and visit are made if they are new."""
        project, subject, visit = map(clean, (project, subject, visit), _LEVELS)
        self.add_subject(project, subject)
        folder = self._name_folder(project, subject, visit)
        taken = [int(found[1]) for path in folder.iterdir() if (found := _TRIAL_FOLDER.fullmatch(path.name))]
        number = max(taken, default=0) + 1
        folder /= f"trial-{number:03d}"
        try:
            folder.mkdir()
        except OSError as error:
            raise OutputError(f"{folder}: cannot write: {error.strerror}") from error
        trial = Trial(folder, secrets.token_hex(8), project, subject, visit, number, start_s, **details)
        trial.save()
        return trial

    def _name_folder(self, *names: str) -> Path:
        file = self.path(*names) / f"{_LEVELS[len(names) - 1]}.json"
        if not file.is_file():
            records.save(file, {"name": names[-1].strip()})
        return file.parent

    def _inside(self, path: Path) -> Path:
        if not path.resolve().is_relative_to(self.root.resolve()):
            raise InputError(path, "is a link that leads out of the study folder")
        return path

    def _read_all(self, folder: Path, cls: type[T], name: str) -> Iterator[T]:
        return self._read(list(folder.glob(f"*/{name}")), lambda file: records.load(cls, file))

    def _read(self, paths: list[Path], load: Callable[[Path], T]) -> Iterator[T]:
        for path in paths:
            try:
                yield load(self._inside(path))
            except InputError as error:
                self.unreadable[path] = str(error)
