"""Change in one person's gait. Walks are the contents of result.json, and results are fit for JSON."""

from report_pkg.change.comparison import compare
from report_pkg.change.comparison_report import render_comparison
from report_pkg.change.visits import trend
from report_pkg.change.visits_report import render_trend

__all__ = ["compare", "render_comparison", "render_trend", "trend"]
