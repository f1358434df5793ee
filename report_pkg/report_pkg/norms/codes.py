"""What can limit a comparison with a lab's own norms. None of it touches the walk's own figures."""

from core_pkg.findings import Kind, Severity

FEW_NORM_PEOPLE = Kind(
    "few_norm_people",
    Severity.NOTE,
    "The norms rest on few people, so bands and z-scores are rough.",
    "Add healthy walkers, and run `walkway norms` again.",
    affects=("norms",),
)
NORMS_DO_NOT_FIT = Kind(
    "norms_do_not_fit",
    Severity.NOTE,
    "The norms used another method or need a leg length, so scores are missing.",
    "Make them from walks recorded and analysed like this one.",
    affects=("norms",),
)
