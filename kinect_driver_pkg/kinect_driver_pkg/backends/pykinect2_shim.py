"""Loads the released pykinect2 on 64-bit Python 3.10 and later, without editing it or patching globally."""

from __future__ import annotations

import sys
import time
from importlib import import_module
from importlib.util import find_spec, module_from_spec
from pathlib import Path
from types import SimpleNamespace
from typing import Any

_DECLARATIONS = "pykinect2.PyKinectV2"


def load() -> tuple[Any, Any]:
    """The modules PyKinectV2 and PyKinectRuntime."""
    if _DECLARATIONS not in sys.modules:
        _load_declarations()
    runtime: Any = import_module("pykinect2.PyKinectRuntime")
    runtime.time = SimpleNamespace(clock=time.perf_counter, time=time.time)  # Python 3.8 dropped `clock`.
    return sys.modules[_DECLARATIONS], runtime


def _load_declarations() -> None:
    comtypes: Any = import_module("comtypes")
    package: Any = import_module("pykinect2")
    spec = find_spec(_DECLARATIONS)
    if spec is None or spec.origin is None:
        raise ImportError(f"no module {_DECLARATIONS}")
    module = module_from_spec(spec)
    # Optimising drops the asserts, one of which expects a structure's 32-bit size.
    code = compile(Path(spec.origin).read_bytes(), spec.origin, "exec", dont_inherit=True, optimize=1)
    check_version = comtypes._check_version
    comtypes._check_version = lambda *_: None  # It is given an empty version, which today's comtypes refuses.
    try:
        exec(code, module.__dict__)
    finally:
        comtypes._check_version = check_version
    sys.modules[_DECLARATIONS] = package.PyKinectV2 = module
