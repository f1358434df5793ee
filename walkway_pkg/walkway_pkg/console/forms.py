"""What the page sends, checked against a dataclass."""

from __future__ import annotations

from typing import TypeVar

from flask import request

from core_pkg import schema
from core_pkg.errors import ConfigError

T = TypeVar("T")


def posted(cls: type[T]) -> T:
    try:
        return schema.build(cls, request.get_json())
    except RecursionError as error:
        raise ConfigError("the request is nested too deeply") from error
