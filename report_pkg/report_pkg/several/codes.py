"""The findings of `compare`, `trend`, `pool`, `mean` and `agree`."""

from core_pkg.findings import Kind, Severity

BAD_TRIAL = Kind(
    "bad_trial",
    Severity.CAUTION,
    "A trial's verdict is bad, so it counts only with `--include-bad`.",
    "Read its report, and record another walk.",
)
DISCARDED_TRIAL = Kind(
    "discarded_trial_skipped",
    Severity.NOTE,
    "A discarded trial was left out.",
    "To have it count, name its folder as an input.",
)
TOO_FEW_WALKS = Kind(
    "too_few_walks",
    Severity.CAUTION,
    "There are too few usable walks.",
    "Record more walks.",
)
SHORT_BASELINE = Kind(
    "short_baseline",
    Severity.CAUTION,
    "The baseline has too few visits for the trend to raise an alarm.",
    "Record more visits, or use `walkway compare` on two of them.",
)
UNLIKE_WALKS = Kind(
    "unlike_walks",
    Severity.CAUTION,
    "The walks differ in method, walk test or subject.",
    "Analyse them with the same settings, and keep paces and people apart.",
)
UNSURE_ENTROPY = Kind(
    "unsure_entropy",
    Severity.NOTE,
    "The passes are too short or unequal to compare their entropies.",
    "Record longer passes, all of the same length.",
)
UNSURE_PAIRING = Kind(
    "unsure_pairing",
    Severity.CAUTION,
    "Two systems' recordings may be misaligned, or their subjects are unnamed.",
    "Have the walker raise an arm before each walk, and give `--subjects`.",
)
