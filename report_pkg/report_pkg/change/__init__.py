"""One person's gait over several walks. Walks are the contents of result.json."""

from report_pkg.change.comparison import compare
from report_pkg.change.comparison_report import render_comparison
from report_pkg.change.pooling import Pooled, pool
from report_pkg.change.pooling_report import render_pooled
from report_pkg.change.visits import trend
from report_pkg.change.visits_report import render_trend

__all__ = ["Pooled", "compare", "pool", "render_comparison", "render_pooled", "render_trend", "trend"]
