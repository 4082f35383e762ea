"""Signs that a fit should not be trusted, each as a sentence that says what to do."""

import math
from collections.abc import Iterator

import numpy as np

from gldlib._arguments import Array, Index
from gldlib.distributions.base import Distribution, just_below
from gldlib.distributions.mixture import Mixture
from gldlib.fitting.fit_input import Known, Target
from gldlib.fitting.observed import Observed
from gldlib.fitting.posterior import knots
from gldlib.samples.strays import strays

# Kuiper's distance from the default fit to a smooth one-humped sample exceeds this multiple of
# 1 / sqrt(n) about one time in a hundred.
_CHANCE = 1.6
_SLIGHT = 0.06  # a huge sample can prove a smaller misfit, but few would call it clear
IMPOSSIBLE = 0.01  # more probability than this on impossible values moves Q(0.01) among them


def cautions(best: Distribution, data: Target) -> tuple[str, ...]:
    """Return what is wrong with the data or the fit, the likeliest cause first."""
    if isinstance(data, Known):
        return ()
    causes = troubles(best, data) if isinstance(data, Observed) else data.misses(best)
    return *causes, *_out_of_range(best, data), *_no_mean(best)


def troubles(best: Distribution, data: Observed) -> list[str]:
    """Return the signs that the data do not come from any smooth distribution like `best`."""
    x = data.exact[~np.isin(data.exact, list(best._atoms))] if best._atoms else data.exact
    far, piled = ([*find(x)] if x.size and x[0] < x[-1] else [] for find in (_strays, _piles))
    return [*far, *(piled or _misfit(best, data))]  # a pile is reason enough for a misfit


def _strays(x: Array) -> Iterator[str]:
    for value, count in strays(x):
        shown = f"{value + 0:.10g}"
        yield (
            f"The value {shown} ({count} of the {x.size}) lies far from all the others. If it is "
            f"a code for 'missing', leave it out: read_sample takes missing=[{shown}]."
        )


def _piles(x: Array) -> Iterator[str]:
    """The commonest value, if it holds more of the data than rounding explains."""

    def counts(values: Array) -> Index:
        return np.searchsorted(x, values, "right") - np.searchsorted(x, values)

    probes = x[:: max(x.size // 20, 1)]  # these meet any value that holds a twentieth
    value, count = probes[counts(probes).argmax()], counts(probes).max()
    start = np.searchsorted(x, value)
    usual = counts(x[[i for i in (start - 1, start + count) if 0 <= i < x.size]]).max()
    found = f"{count} of the {x.size} values are exactly {value + 0:.10g}"
    # Rounding gives neighbouring values like counts, up to Poisson noise.
    if count > max(3 * usual, usual + 2.5 * math.sqrt(count + usual), x.size / 20):
        yield (
            f"{found}, but a continuous fit gives no single value any probability. Give it "
            f"one with atom={value + 0:.10g}. If it stands for values beyond a limit, use "
            "Censored; if values were rounded to it, a Histogram."
        )
    elif count > max(4, x.size / 3):
        yield (
            f"{found}. If the data are rounded, fit a Histogram of them; if they are counts, use "
            "a discrete distribution."
        )


def _misfit(best: Distribution, data: Observed) -> Iterator[str]:
    """The range of values whose probability the fit gets most wrong: Kuiper's distance."""
    points = knots(data)
    fitted, seen = best.cdf(points.values), (points.places - 0.5) / data.span
    i, j = sorted([np.argmin(fitted - seen), np.argmax(fitted - seen)])
    size = data.sizes(seen[[i, j]]).min()  # n, for a plain sample
    if np.ptp(fitted - seen) > max(_CHANCE / math.sqrt(size), _SLIGHT):
        has_two = isinstance(best, Mixture) and len(best._smooth) > 1
        advice = "more humps, fit each group by itself" if has_two else "two humps, try parts=2"
        yield (
            f"The fit misses the shape of the data: it puts {fitted[j] - fitted[i]:.0%} of its "
            f"probability between {points.values[i]:.6g} and {points.values[j]:.6g}, where "
            f"{seen[j] - seen[i]:.0%} of the data lie. Plot it; if the data have {advice}."
        )


def _out_of_range(best: Distribution, data: Target) -> Iterator[str]:
    lowest, highest = data.quantiles(np.array([0.0, 1.0]))
    if lowest < 0:
        return
    below, above = best.cdf(just_below(best, np.zeros(()))), best.sf(1) if highest <= 1 else 0
    if below + above > IMPOSSIBLE:
        seen, where = ("negative", "below 0") if highest > 1 else ("outside 0 to 1", "outside")
        support = "(0, None)" if highest > 1 else "(0, 1)"
        yield (
            f"No value is {seen}, but the fit puts {below + above:.1%} of its probability {where}. "
            f"If such values are impossible, say so with support={support}."
        )


def _no_mean(best: Distribution) -> Iterator[str]:
    if not math.isfinite(best.mean()):
        yield (
            "The fit's tail is so heavy that its mean is infinite or undefined. Use it for "
            "quantiles within the data, and not for means or totals."
        )
