"""Tukey's median polish: a table as a common value, row and column effects, and residuals."""

from dataclasses import dataclass, replace

import numpy as np

from surveillance.methods.arrays import Floats

SWEEPS = 2


@dataclass(frozen=True)
class Polish:
    """cell = overall + row + column + slope × comparison value + residual. The slope is 0 in an additive fit."""

    overall: float
    rows: Floats
    columns: Floats
    residuals: Floats
    slope: float = 0.0

    @property
    def comparison_values(self) -> Floats:
        """Row effect × column effect / overall. Residuals that follow these show that effects do not add."""
        return np.outer(self.rows, self.columns) / (self.overall or np.nan)


def median_polish(table: Floats) -> Polish:
    """Two sweeps, rows first. An empty cell is NaN; every row and column needs one cell that is not."""
    residuals, overall = table.astype(float), 0.0
    rows, columns = np.zeros(table.shape[0]), np.zeros(table.shape[1])
    for _ in range(SWEEPS):
        medians = np.nanmedian(residuals, axis=1)
        residuals, rows = residuals - medians[:, None], rows + medians
        centre = float(np.median(columns))
        columns, overall = columns - centre, overall + centre

        medians = np.nanmedian(residuals, axis=0)
        residuals, columns = residuals - medians, columns + medians
        centre = float(np.median(rows))
        rows, overall = rows - centre, overall + centre
    return Polish(overall, rows, columns, residuals)


def diagnostic_slope(fit: Polish) -> float:
    """The resistant slope of residuals on comparison values, through the origin; NaN if those are all zero.

    It is the line of least absolute error: the median of the cells' ratios, weighted by their leverage.
    """
    comparison = fit.comparison_values
    used = ~np.isnan(fit.residuals) & (np.abs(comparison) > 1e-12 * abs(fit.overall))
    if not used.any():
        return np.nan
    ratios = fit.residuals[used] / comparison[used]
    order = np.argsort(ratios)
    weight_below = np.cumsum(np.abs(comparison[used])[order])
    return float(ratios[order][np.searchsorted(weight_below, weight_below[-1] / 2)])


def with_interaction(table: Floats, additive: Polish) -> Polish | None:
    """Take the interaction out, polish again, and revise its slope with the new effects. None if it has no slope."""
    slope = diagnostic_slope(additive)
    if np.isnan(slope):
        return None
    refit = median_polish(table - slope * additive.comparison_values)
    refit = replace(refit, residuals=table - refit.overall - refit.rows[:, None] - refit.columns)
    slope = diagnostic_slope(refit)
    if np.isnan(slope):
        return None
    return replace(refit, residuals=refit.residuals - slope * refit.comparison_values, slope=slope)
