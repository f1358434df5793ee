"""The quick helpers against NumPy's and SciPy's own, with and without gaps."""

import warnings

import numpy as np
import pytest
from scipy.ndimage import gaussian_filter1d

from core_pkg import signals


@pytest.fixture(params=[(1,), (2,), (41,), (40, 3), (7, 2, 3)], ids=str)
def shape(request):
    return request.param


@pytest.fixture(params=[0.0, 0.4, 1.0], ids=["whole", "gaps", "empty"])
def values(request, shape):
    rng = np.random.default_rng(0)
    return np.where(rng.random(shape) < request.param, np.nan, rng.normal(size=shape))


def test_medians_and_means_leave_out_gaps(values):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        median, mean = np.nanmedian(values, axis=0), np.nanmean(values, axis=0)
    np.testing.assert_allclose(signals.median_present(values), median)
    np.testing.assert_allclose(signals.mean_present(values, axis=0), mean)


def test_smoothing_is_a_gaussian_mean_of_what_is_present(values):
    present = np.isfinite(values)
    sums, weights = (
        gaussian_filter1d(series, 2.0, axis=0, mode="constant", truncate=2.5)
        for series in (np.where(present, values, 0), present.astype(float))
    )
    np.testing.assert_allclose(signals.smooth(values, 2.0), sums / np.where(weights, weights, np.nan))


def test_runs_reach_both_ends():
    assert signals.runs(np.array([1, 1, 0, 0, 1], bool)).tolist() == [[0, 2], [4, 5]]
    assert signals.runs(np.zeros(0, bool)).shape == (0, 2)
