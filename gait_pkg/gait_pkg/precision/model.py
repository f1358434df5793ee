"""How each parameter's values hang together from step to step, and what error no number of steps removes."""

from __future__ import annotations

from dataclasses import dataclass

# The correlation of a step's value with the next step's, and with that of the step after it.
Correlation = tuple[float, float]
INDEPENDENT: Correlation = (0.0, 0.0)
SHARES_A_PART: Correlation = (0.5, 0.0)  # As two strides share a step.
GAINS_WHAT_THE_NEXT_LOSES: Correlation = (-0.5, 0.0)  # As when one footfall is put too far ahead.
GAINS_WHAT_THE_SAME_FOOT_LOSES: Correlation = (0.0, -0.5)


@dataclass(frozen=True)
class Behaviour:
    own: Correlation  # Of the walker's own variation.
    noise: Correlation  # Of the errors of measurement.
    noise_of: str  # The step parameter whose share of noise this one has too.
    steps: int = 1  # How many steps' own variation one value holds, beside the noise of its two ends.
    # SDs, in the parameter's unit, of the errors that last a whole walk: they come from the angle of view and
    # from how this person's feet move. The first is common to both sides; the second is left minus right.
    lasting: float = 0.0
    lasting_between_sides: float = 0.0


_LENGTH, _TIME = "step_length_m", "step_time_s"
_STEP = (INDEPENDENT, GAINS_WHAT_THE_NEXT_LOSES)
_STRIDE = (SHARES_A_PART, GAINS_WHAT_THE_SAME_FOOT_LOSES)
_SHARED = (SHARES_A_PART, SHARES_A_PART)
_PHASE = (INDEPENDENT, INDEPENDENT)

BEHAVIOURS = {
    "step_length_m": Behaviour(*_STEP, _LENGTH, lasting=0.001, lasting_between_sides=0.004),
    "stride_length_m": Behaviour(*_STRIDE, _LENGTH, steps=2, lasting=0.002),
    # A foot that lands too far out widens both of its steps.
    "step_width_m": Behaviour(*_SHARED, _LENGTH, lasting=0.004),
    "step_time_s": Behaviour(*_STEP, _TIME, lasting_between_sides=0.004),
    "stride_time_s": Behaviour(*_STRIDE, _TIME, steps=2),
    "stride_speed_m_s": Behaviour(*_STRIDE, _LENGTH, steps=2, lasting=0.002),
    "stance_s": Behaviour(*_PHASE, _TIME, lasting=0.012, lasting_between_sides=0.006),
    "swing_s": Behaviour(*_PHASE, _TIME, lasting=0.012, lasting_between_sides=0.006),
    "single_support_s": Behaviour(*_PHASE, _TIME, lasting=0.012, lasting_between_sides=0.006),
    "double_support_s": Behaviour(*_SHARED, _TIME, lasting=0.024),
}
