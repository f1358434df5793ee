"""What the statistics share: undefined values are NaN while computing, and null in results."""

from __future__ import annotations

import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from math import isfinite, nan
from typing import Any

import numpy as np

from core_pkg.arrays import Floats

FORMAT = 1


@contextmanager
def undefined_is_nan() -> Iterator[None]:
    with np.errstate(all="ignore"), warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)
        warnings.simplefilter("ignore", UserWarning)
        yield


def for_json(value: Any) -> Any:
    """Only JSON's types. It keeps every digit, since tables come in any unit."""
    if isinstance(value, np.ndarray | np.generic):
        return for_json(value.tolist())
    if isinstance(value, float):
        return value if isfinite(value) else None
    if isinstance(value, Mapping):
        return {str(key): for_json(item) for key, item in value.items()}
    return [for_json(item) for item in value] if isinstance(value, list | tuple) else value


def present(values: Any) -> Floats:
    array = np.asarray(values, float)
    return np.asarray(array[np.isfinite(array)])


def t_reach(degrees: float, missed: float = 0.05) -> float:
    """Standard errors to either side of an interval that misses that often."""
    from scipy.special import stdtrit

    return float(stdtrit(degrees, 1 - missed / 2)) if degrees > 0 else nan
