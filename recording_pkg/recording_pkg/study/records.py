"""The study's small JSON files."""

from __future__ import annotations

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeVar

from core_pkg import schema
from core_pkg.errors import ConfigError, InputError
from core_pkg.files import decode, read_bytes, write_text

FORMAT = 1
MAX_BYTES = 2**20
T = TypeVar("T")


def load(cls: type[T], path: Path, **more: object) -> T:
    try:
        data = json.loads(decode(read_bytes(path, MAX_BYTES)))
        schema.require(isinstance(data, dict), "expected a JSON object")
        schema.check_format(data, FORMAT)
        return schema.build(cls, {key: value for key, value in data.items() if key != "format"} | more)
    except (ValueError, RecursionError) as error:
        raise InputError(path, f"not valid JSON: {error}") from error
    except ConfigError as error:
        raise InputError(path, str(error)) from error


def save(path: Path, data: Mapping[str, Any]) -> None:
    write_text(path, json.dumps({"format": FORMAT, **data}, indent=2, ensure_ascii=False) + "\n")
