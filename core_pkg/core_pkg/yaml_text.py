"""YAML as people save it, within limits. Every scalar stays text; `schema` gives it its type."""

from __future__ import annotations

import re
from contextlib import suppress
from pathlib import Path
from typing import Any

import yaml

from core_pkg.errors import ConfigError
from core_pkg.files import decode, read_bytes

MAX_BYTES = 2**18
MAX_DEPTH = 16
MAX_VALUES = 50_000  # Counted after aliases are expanded.

_TITLE = re.compile(r"\A(?:[^:\n]*\n)+")
_SEMICOLON_LIST = re.compile(r"\[([-+\d\s.,eE]*;[-+\d\s.,eE;]*)\]")


def read_text(path: Path) -> str:
    return decode(read_bytes(path, MAX_BYTES))


def parse(text: str) -> dict[str, Any]:
    if len(text) > MAX_BYTES:
        raise ConfigError(f"larger than the limit of {MAX_BYTES // 1024} KiB")
    text = _tidy(text)
    try:
        root = _compose(text)
    except yaml.YAMLError as error:
        raise ConfigError(_explain(error)) from error
    if not isinstance(root, yaml.MappingNode):
        raise ConfigError("expected lines of `key: value`" if root else "the file is empty")
    return dict(_value(root, 0, [MAX_VALUES]))


def _tidy(text: str) -> str:
    """Blank a title, and turn [0,5; 1,5] into [0.5, 1.5]. Line numbers stay as they are."""
    text = text.replace("\xa0", " ").replace("\u2212", "-").rstrip("\x1a\0").expandtabs(4)
    if not text.lstrip().startswith(("{", "[")):
        text = _TITLE.sub(lambda title: "\n" * title[0].count("\n"), text)
    return _SEMICOLON_LIST.sub(lambda found: found[0].replace(",", ".").replace(";", ", "), text)


def _compose(text: str) -> yaml.Node | None:
    """LibYAML is ten times as fast, where it is installed. Python's parser explains a fault better."""
    if yaml.__with_libyaml__:
        with suppress(yaml.YAMLError, UnicodeError):
            _check_depth(text, yaml.CBaseLoader)
            return yaml.compose(text, yaml.CBaseLoader)
    _check_depth(text, yaml.BaseLoader)
    return yaml.compose(text, yaml.BaseLoader)


def _check_depth(text: str, loader: Any) -> None:
    depth = 0
    for event in yaml.parse(text, loader):
        depth += isinstance(event, yaml.CollectionStartEvent) - isinstance(event, yaml.CollectionEndEvent)
        if depth > MAX_DEPTH:
            raise ConfigError(f"nested deeper than the limit of {MAX_DEPTH}")


def _explain(error: yaml.YAMLError) -> str:
    if isinstance(error, yaml.MarkedYAMLError) and error.problem_mark:
        return f"line {error.problem_mark.line + 1}: not valid YAML: {error.problem}"
    return "not a YAML text file"


def _value(node: yaml.Node, depth: int, budget: list[int]) -> Any:
    budget[0] -= 1
    if budget[0] < 0 or depth > MAX_DEPTH:
        raise ConfigError(f"aliases expand past the limits of {MAX_VALUES} values and {MAX_DEPTH} levels")
    if isinstance(node, yaml.SequenceNode):
        return [_value(item, depth + 1, budget) for item in node.value]
    if isinstance(node, yaml.ScalarNode):
        return None if not node.style and node.value.lower() in ("", "~", "null") else node.value
    mapping: dict[str, Any] = {}
    for key, item in node.value:
        if not isinstance(key, yaml.ScalarNode) or key.value in mapping:
            problem = (
                f"`{key.value}` is given twice" if isinstance(key, yaml.ScalarNode) else "not a plain key"
            )
            raise ConfigError(f"line {key.start_mark.line + 1}: {problem}")
        mapping[key.value] = _value(item, depth + 1, budget)
    merged = mapping.pop("<<", {})
    return {**merged, **mapping} if isinstance(merged, dict) else mapping
