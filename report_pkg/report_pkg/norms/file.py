"""The norms, and their file."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field
from functools import cached_property
from pathlib import Path

from core_pkg import schema
from core_pkg.errors import ConfigError, InputError
from core_pkg.files import decode, read_bytes, write_text
from core_pkg.schema import require
from gait_pkg.curves import ANGLES, CYCLE_PERCENT
from report_pkg.norms.walks import PARAMETERS

FORMAT = 1
MAX_BYTES = 2**20
MIN_PEOPLE = 2  # An SD needs two.
MAX_PEOPLE = 10**6
SD_RANGE = (1e-6, 1e6)  # In the figure's own unit. No mean is further from zero than the larger.


@dataclass(frozen=True)
class Band:
    mean: float
    sd: float  # Of one walk of a healthy person.
    people: int

    def __post_init__(self) -> None:
        _check([self.mean], [self.sd], self.people)


@dataclass(frozen=True)
class CycleBand:
    mean_deg: tuple[float, ...]  # [percent]
    sd_deg: tuple[float, ...]
    people: int

    def __post_init__(self) -> None:
        points = len(CYCLE_PERCENT)
        require(len(self.mean_deg) == len(self.sd_deg) == points, f"a curve has {points} points")
        _check(self.mean_deg, self.sd_deg, self.people)


@dataclass(frozen=True)
class Norms:
    """They hold no one's name, and no one's own figures."""

    format: int
    name: str
    people: int
    walks: int
    scaled: bool  # If so, the parameters are those of a walker whose legs are one metre long.
    method: str  # How the walks were analysed.
    parameters: Mapping[str, Band]
    curves: Mapping[str, CycleBand] = field(default_factory=dict)

    def __post_init__(self) -> None:
        _check([], [], self.people)
        require(self.parameters or self.curves, "it holds no bands")
        for names, known in ((self.parameters, PARAMETERS), (self.curves, [a.name for a in ANGLES])):
            for name in names:
                require(name in known, f"unknown band `{name[:60]}`; {schema.suggest(name, known)}")

    @classmethod
    def load(cls, path: str | Path) -> Norms:
        """Raises InputError, with the cause, if it is no file of norms."""
        text = decode(read_bytes(Path(path), MAX_BYTES))
        try:
            data = json.loads(text, object_pairs_hook=_with_lower_keys)
            is_norms = isinstance(data, dict) and "format" in data
            require(is_norms, "not a file of `walkway norms`")
            schema.check_format(data, FORMAT)
            require("parameters" in data, "not a file of `walkway norms`")
            return schema.build(cls, data)
        except (ValueError, RecursionError) as error:
            raise InputError(path, f"not a file of `walkway norms`, which is JSON: {error}") from error
        except ConfigError as error:
            raise InputError(path, str(error)) from error

    @cached_property
    def identity(self) -> dict[str, str]:
        """What a result records of the norms that scored it."""
        content = json.dumps(asdict(self), sort_keys=True)
        return {"name": self.name, "sha256": hashlib.sha256(content.encode()).hexdigest()}

    def save(self, path: str | Path) -> None:
        write_text(Path(path), json.dumps(asdict(self), indent=1) + "\n")


def _check(means: Iterable[float], sds: Iterable[float], people: int) -> None:
    least, most = SD_RANGE
    require(all(abs(mean) <= most for mean in means), f"a mean must lie within ±{most:g}")
    require(all(least <= sd <= most for sd in sds), f"an SD must be between {least:g} and {most:g}")
    require(MIN_PEOPLE <= people <= MAX_PEOPLE, f"`people` must be between {MIN_PEOPLE} and {MAX_PEOPLE}")


def _with_lower_keys(pairs: list[tuple[str, object]]) -> dict[str, object]:
    content: dict[str, object] = {}
    for key, value in pairs:
        name = key.strip().lower()
        require(name not in content, f"`{key[:60]}` is given twice")
        content[name] = value
    return content
