"""Settings into frozen dataclasses, with errors that name the key. Letter case of keys is ignored."""

from __future__ import annotations

import difflib
import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import MISSING, fields, is_dataclass
from enum import EnumMeta
from functools import cache
from types import NoneType, UnionType
from typing import Any, Literal, TypeVar, Union, get_args, get_origin, get_type_hints

from core_pkg.errors import ConfigError

T = TypeVar("T")
_TRUTH = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}
_hints_of: Callable[[type], dict[str, Any]] = cache(get_type_hints)  # Each call would compile them anew.


def build(cls: type[T], data: object, where: str = "") -> T:
    """An instance of the dataclass `cls`. Its `__post_init__` may raise ConfigError for ranges."""
    declared = {field.name: field for field in fields(cls) if field.init}  # type: ignore[arg-type]
    hints, values = _hints_of(cls), {}
    for key, value in _mapping(data, where).items():
        name = str(key).strip().lower()
        if name not in declared:
            raise _error(where, f"unknown key `{key}`; {suggest(name, declared)}")
        if name in values:
            raise _error(where, f"`{key}` is given twice")
        if value is not None:
            values[name] = _convert(hints[name], value, f"{where}.{name}".lstrip("."))
    for name, field in declared.items():
        if name not in values and field.default is MISSING and field.default_factory is MISSING:
            raise _error(where, f"`{name}` is missing")
    try:
        return cls(**values)
    except ConfigError as error:
        raise _error(where, str(error)) from error


def suggest(word: str, known: Iterable[str]) -> str:
    names = sorted(known)
    close = difflib.get_close_matches(word[:100], names, n=1, cutoff=0.55)
    return f"did you mean `{close[0]}`?" if close else f"known: {', '.join(names) or 'none'}"


def require(condition: object, message: str) -> None:
    if not condition:
        raise ConfigError(message)


def check_format(data: Mapping[str, Any], newest: int) -> None:
    """Refuse a newer file before its new keys are taken for misspellings."""
    for key, value in data.items():
        if key.strip().lower() == "format" and not 1 <= _number(int, value, "format") <= newest:
            raise ConfigError(f"format {value} is unknown to this release, which reads up to format {newest}")


def _error(where: str, cause: str) -> ConfigError:
    return ConfigError(f"{where}: {cause}" if where else cause)


def _mapping(data: object, where: str) -> Mapping[Any, Any]:
    if not isinstance(data, Mapping):
        raise _error(where, f"expected `key: value` pairs, not {str(data)[:40]!r}")
    return data


def _convert(kind: Any, value: Any, where: str) -> Any:
    origin, arguments = get_origin(kind), get_args(kind)
    if kind is Any:
        return value
    if origin in (UnionType, Union):
        return _convert(next(option for option in arguments if option is not NoneType), value, where)
    if origin is tuple:
        return _tuple(arguments, value, where)
    if origin in (dict, Mapping):
        items = _mapping(value, where).items()
        return {_convert(arguments[0], k, where): _convert(arguments[1], v, f"{where}.{k}") for k, v in items}
    if isinstance(kind, type) and is_dataclass(kind):
        return value if isinstance(value, kind) else build(kind, value, where)
    return _scalar(kind, value, where)


def _scalar(kind: Any, value: Any, where: str) -> Any:
    if value is None or isinstance(value, Mapping | list | tuple):
        raise _error(where, "expected a single value")
    if kind in (int, float):
        return _number(kind, value, where)
    if choices := _choices(kind):
        word = str(value).strip().lower()
        if word not in choices:
            raise _error(where, f"`{value}` is not allowed; {suggest(word, choices)}")
        return choices[word]
    return kind(str(value).strip())


def _choices(kind: Any) -> Mapping[str, Any]:
    """The words that a value of this type may be, if they can be listed."""
    if kind is bool:
        return _TRUTH
    if isinstance(kind, EnumMeta):
        return {str(member).lower(): member for member in list[Any](kind)}
    if get_origin(kind) is Literal:
        return {str(choice).lower(): choice for choice in get_args(kind)}
    return {}


def _number(kind: Any, value: object, where: str) -> Any:
    try:
        number = float(str(value).replace(",", "."))
    except ValueError:
        number = math.nan
    if not math.isfinite(number) or (kind is int and not number.is_integer()):
        raise _error(where, f"expected a {'whole ' * (kind is int)}number, not {str(value)[:40]!r}")
    return kind(number)


def _tuple(kinds: tuple[Any, ...], value: Any, where: str) -> tuple[Any, ...]:
    if not isinstance(value, list | tuple):
        raise _error(where, "expected a list, such as [a, b]")
    if kinds[-1] is ...:
        kinds = kinds[:1] * len(value)
    if len(value) != len(kinds):
        hint = "; with decimal commas, put `;` between the numbers" * (len(value) > len(kinds))
        raise _error(where, f"expected {len(kinds)} values, found {len(value)}{hint}")
    return tuple(_convert(kinds[i], item, f"{where}[{i}]") for i, item in enumerate(value))
