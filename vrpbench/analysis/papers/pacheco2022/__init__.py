"""The tables, figures and claims of Pacheco et al. (2022).

An experiment gets those that its runs can fill.
"""

from ...figures.chart import Chart
from ...results import Results
from ...tables.table import Table
from . import calibration, comparison, grubhub, grubhub_claims

TESTS = calibration.TESTS | grubhub_claims.TESTS


def tables(results: Results) -> list[Table]:
    """Make the paper's tables that the runs can fill."""
    return [*calibration.tables(results), *comparison.tables(results), *grubhub.tables(results)]


def charts(results: Results) -> list[Chart]:
    """Make the paper's figures that the runs can fill."""
    return grubhub.charts(results)
