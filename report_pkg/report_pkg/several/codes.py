"""The findings of `compare`, `trend`, `pool`, `mean` and `agree`."""

from core_pkg.findings import Kind, Severity

BAD_TRIAL = Kind(
    "bad_trial",
    Severity.CAUTION,
    "One of several trials has the verdict `bad`. It is left out, unless `--include-bad` is given.",
    "Read that trial's own report, and record another walk in its place.",
)
DISCARDED_TRIAL = Kind(
    "discarded_trial_skipped",
    Severity.NOTE,
    "A trial of the visit was discarded when it was recorded, so it does not count.",
    "To have it count, name its folder as an input.",
)
TOO_FEW_WALKS = Kind(
    "too_few_walks",
    Severity.CAUTION,
    "There are too few usable walks for the question that was asked.",
    "Record more walks.",
)
SHORT_BASELINE = Kind(
    "short_baseline",
    Severity.CAUTION,
    "Too few baseline visits show how this person varies from day to day, so the trend raises no alarm.",
    "Record more visits, or use `walkway compare` on two of them.",
)
UNLIKE_WALKS = Kind(
    "unlike_walks",
    Severity.CAUTION,
    "The walks differ in their method of analysis, their walk test or their subject.",
    "Analyse all recordings again with the same settings, and keep paces and people apart.",
)
UNSURE_ENTROPY = Kind(
    "unsure_entropy",
    Severity.NOTE,
    "The passes are too short, or too unequal in length, for their sample entropies to be compared well.",
    "Record longer passes, all of the same length.",
)
UNSURE_PAIRING = Kind(
    "unsure_pairing",
    Severity.CAUTION,
    "Two systems' recordings may be paired wrongly in time, or their subjects were not named.",
    "Have the walker raise an arm before each walk, and give `--subjects`.",
)
