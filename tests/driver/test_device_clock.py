"""Scenario 10."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from kinect_driver_pkg.device_clock import DeviceClock


def errors_s(true_s, device_s, delays_s):
    """Frames arrive in order, so a late one holds up those behind it."""
    clock, stamped = DeviceClock(), []
    arrivals_s = np.maximum.accumulate(true_s + delays_s)
    for frame in zip(device_s.tolist(), arrivals_s.tolist(), true_s.tolist(), strict=True):
        stamped += clock.add(*frame)
    stamps_s, exposed_s = np.array(stamped + clock.flush()).T
    assert len(stamps_s) == len(true_s) and (np.diff(stamps_s) > 0).all()
    return stamps_s - exposed_s


def jitter_s(count, mean_s=0.003, seed=0):
    return np.random.default_rng(seed).exponential(mean_s, count)


@pytest.mark.parametrize("drift", [100e-6, -100e-6])
def test_eight_hours_of_drift_with_a_reset(drift):
    true_s = np.arange(8 * 3600 * 30) / 30
    device_s = true_s * (1 + drift) + 77
    device_s[400_000:] -= device_s[400_000]
    assert abs(errors_s(true_s, device_s, jitter_s(len(true_s)))).max() < 0.002


@pytest.mark.parametrize("seed", range(10))
def test_a_loaded_host_with_a_backlog_at_the_start_and_stalls_later(seed):
    true_s, delays_s = np.arange(600) / 30, jitter_s(600, 0.01, seed)
    delays_s[[0, 200, 400]] = 0.8, 0.15, 1.5
    errors = abs(errors_s(true_s, true_s + 5, delays_s))
    assert errors.max() < 0.008 and errors[60:].max() < 0.003


@pytest.mark.parametrize("jump_s", [-3.0, 0.5, 1000.0])
def test_the_devices_clock_stands_still_or_leaps_while_unplugged(jump_s):
    true_s = np.arange(300) / 30
    true_s[150:] += 4
    device_s = true_s + jump_s * (np.arange(300) >= 150)
    assert abs(errors_s(true_s, device_s, jitter_s(300))).max() < 0.002


def test_a_small_jump_is_caught_up_within_a_minute():
    true_s = np.arange(3000) / 30
    true_s[300:] += 1
    errors = errors_s(true_s, true_s - 0.15 * (np.arange(3000) >= 300), jitter_s(3000))
    assert abs(errors[300 + 1800 :]).max() < 0.002


@given(st.lists(st.tuples(st.floats(-1e6, 1e6) | st.sampled_from([0.0, 0.03, np.nan]), st.floats(0, 1))))
def test_stamps_increase_whatever_the_device_says(frames):
    clock, now_s, stamped = DeviceClock(), 0.0, []
    for device_s, wait_s in frames:
        now_s += wait_s
        stamped += clock.add(device_s, now_s, None)
    stamps_s = np.array([stamp_s for stamp_s, _ in stamped + clock.flush()])
    assert (np.diff(stamps_s) > 0).all() and (stamps_s <= now_s + 1e-6).all()
