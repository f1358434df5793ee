"""How well two systems agree. Every result is fit for JSON, and differences are A - B."""

from report_pkg.agreement.coefficients import icc
from report_pkg.agreement.paired import agree
from report_pkg.agreement.report import render
from report_pkg.agreement.walks import agree_walks

__all__ = ["agree", "agree_walks", "icc", "render"]
