"""Running CrossHair in this process, and so on the reference that this process has loaded."""

from unittest.mock import patch

from crosshair.core_and_libs import NoTracing, analyze_function, run_checkables
from crosshair.opcode_intercept import FormatStashingValue
from crosshair.options import AnalysisOptionSet
from crosshair.util import CrossHairValue

from zkauth import conventions


def _format_unless_symbolic(stash, layout, honest=FormatStashingValue.__format__):
    with NoTracing():
        is_symbolic = isinstance(stash.value, CrossHairValue)
    if not is_symbolic:
        return honest(stash, layout)
    stash.formatted = "some value"
    return ""


def verdict_of(contract):
    """To put a rejection's facts into words it would try their values one by one, so they are left out."""
    options = AnalysisOptionSet(report_all=True, per_condition_timeout=120)
    with (
        patch.object(conventions, "_in_words", lambda fact: ""),
        patch.object(FormatStashingValue, "__format__", _format_unless_symbolic),
    ):
        [report] = run_checkables(analyze_function(contract, options))
    return report.message
