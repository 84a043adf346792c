"""Naus's (1982) approximation to the tail of the scan statistic."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from surveillance.methods.arrays import Floats
from surveillance.methods.tails import SMALLEST_P, broadcast


def naus_tail(k: ArrayLike, psi: ArrayLike, windows: ArrayLike) -> Floats:
    """P(some window holds at least k cases), for a window that slides freely.

    `psi` is the count expected in a window, and the span is `windows` widths long. Between
    whole numbers of cases, as when k was divided by a dispersion, the log is interpolated.
    """
    k, psi, windows = broadcast(k, psi, windows)
    below = np.floor(k)
    tail = _whole_tail(below, psi, windows)
    part = k > below
    above = _whole_tail(below[part] + 1, psi[part], windows[part])
    tail[part] *= (above / tail[part]) ** (k - below)[part]
    return tail


def _whole_tail(k: Floats, psi: Floats, windows: Floats) -> Floats:
    tail = np.where(np.isnan(k + psi + windows), np.nan, np.where(k > 0, 0.0, 1.0))
    open_ = (tail == 0) & (psi > 0)
    tail[open_] = _naus(k[open_], psi[open_], windows[open_])
    return np.clip(tail, SMALLEST_P, 1.0, out=tail)


def _naus(k: Floats, psi: Floats, windows: Floats) -> Floats:
    """1 - Q2 (Q3 / Q2)^(L - 2), from 1 - Q2 and Q2 - Q3 so that small tails survive."""
    beyond = special.gammainc(k, psi)
    f1, f2, f3, f4, f5 = (_cdf(k - back, psi) for back in range(1, 6))
    p = _pmf(k, psi)
    crossing = (k - 1) * p * _pmf(k - 2, psi) + (k - 1 - psi) * p * f3
    a1 = 2 * p * f1 * ((k - 1) * f2 - psi * f3)
    a2 = p**2 * ((k - 1) * (k - 2) * f3 - 2 * (k - 2) * psi * f4 + psi**2 * f5) / 2
    q2 = f1**2 - crossing
    not_q2 = beyond * (1 + f1) + crossing
    q2_less_q3 = f1**2 * beyond - crossing + a1 - a2 - _a3_less_a4(k, psi)
    with np.errstate(all="ignore"):
        lost = np.clip(q2_less_q3 / q2, 0, 1 - 1e-16)
        tail = -np.expm1(np.log1p(-not_q2) + (windows - 2) * np.log1p(-lost))
    # Far below psi, Q2 is rounding error and the tail is 1. No span is shorter than one window.
    return np.where(q2 > 1e-12, np.maximum(tail, beyond), 1.0)


def _a3_less_a4(k: Floats, psi: Floats) -> Floats:
    """The two sums over r, of all cells at once; terms far below r = k are too small to count."""
    terms = np.minimum(k - 1, np.ceil(8 * np.sqrt(psi) + 15)).astype(np.int64)
    cell = np.repeat(np.arange(k.size), terms)
    back = np.arange(cell.size) - (np.cumsum(terms) - terms)[cell] + 1
    mean, r = psi[cell], k[cell] - back
    p1 = _pmf(r - 1, mean)
    f1 = _cdf(r - 1, mean)
    f2 = f1 - p1
    f3 = f2 - p1 * (r - 1) / mean
    a4 = np.where(r > 1, p1 * mean / r * ((r - 1) * f2 - mean * f3), 0.0)
    weights = _pmf(r + 2 * back, mean) * (f1**2 - a4)
    return np.bincount(cell, weights, k.size).astype(np.float64)


def _pmf(count: Floats, mean: Floats) -> Floats:
    whole = np.maximum(count, 0)
    return np.where(count < 0, 0.0, np.exp(whole * np.log(mean) - mean - special.gammaln(whole + 1)))


def _cdf(count: Floats, mean: Floats) -> Floats:
    return np.where(count < 0, 0.0, special.gammaincc(np.maximum(count, 0) + 1, mean))
