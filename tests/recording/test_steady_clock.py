import time

import pytest

from recording_pkg.recorder.steady import SteadyClock


@pytest.fixture
def pc(monkeypatch):
    """A PC whose counter and clock the test moves."""

    class Pc:
        counter_s, error_s = 100.0, 0.0

        def time_s(self):
            return 1.7e9 + self.counter_s + self.error_s

    pc = Pc()
    monkeypatch.setattr(time, "perf_counter", lambda: pc.counter_s)
    return pc


@pytest.mark.parametrize("step_s", [0.01, -0.01, 3600.0])
def test_it_goes_on_evenly_through_a_setting_and_can_catch_up(pc, step_s):
    settings = []
    clock = SteadyClock(pc.time_s, settings.append)
    start_s = clock.now_s()
    pc.counter_s, pc.error_s = pc.counter_s + 1, step_s
    assert clock.now_s() - start_s == pytest.approx(1, abs=1e-5)
    assert settings == [pytest.approx((start_s, 0, step_s), rel=0, abs=1e-5)]
    assert clock.catch_up() == pytest.approx(step_s, abs=1e-5)
    assert clock.now_s() - pc.time_s() == pytest.approx(0, abs=1e-5)


def test_it_follows_drift(pc):
    clock = SteadyClock(pc.time_s, lambda _: pytest.fail("drift is no setting"))
    for _ in range(1000):
        pc.counter_s, pc.error_s = pc.counter_s + 0.2, pc.error_s + 1e-4
        assert clock.now_s() - pc.time_s() == pytest.approx(0, abs=1e-5)
