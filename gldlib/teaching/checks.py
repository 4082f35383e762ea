"""Comparing computed numbers with printed ones, whose digits set the tolerance."""

import base64
import copy
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal, InvalidOperation
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from gldlib._arguments import Array, real_array

_NEXT_SLIP = "\x1e"  # ASCII's record separator, which no answer or remark holds


def check(
    computed: Any,
    printed: str,
    *,
    differs: str = "",
    close: str = "",
    missed: str = "",
    rtol: float = 0.01,
    atol: ArrayLike | None = None,
) -> None:
    """Assert that computed values agree with printed ones to a unit in the last printed digit.

    Parameters
    ----------
    computed : number, or nested lists and arrays of numbers
    printed : str
        The values as printed, separated by spaces. One without a decimal point or an exponent
        is taken as exact.
    differs : str
        Declares that every printed value is wrong, and why. The check fails if one agrees.
    close : str
        Declares why the values agree only within a tolerance: a table look-up, rounded inputs,
        simulation. The check fails if they all agree to the last digit after all.
    missed : str
        Declares that the values are not reproduced, though the source may be right, and says
        what was tried. The check fails if one agrees.
    rtol, atol : float
        The tolerance for `close`: relative, unless `atol` is given. That is for round-off near
        zero, and for a few standard errors of a simulation; it may differ from value to value.

    Raises
    ------
    AssertionError
        If what was declared does not hold.

    Examples
    --------
    >>> check([3.14159, 2], "3.142 2")
    ✓ 3.142 2
    >>> check(3.14159, "3.412", differs="two digits are swapped")
    ≠ printed 3.412, computed 3.142: two digits are swapped
    """
    if sum(map(bool, [differs, close, missed])) > 1:
        raise ValueError("declare either differs or close or missed, not two of them")
    values, (expected, unit) = _flatten(computed), _parse(printed)
    if values.size != expected.size:
        raise AssertionError(f"{values.size} values computed, but {expected.size} printed")
    gap = np.abs(values - expected)
    agrees = gap <= unit
    words = printed.split()
    ours = " ".join(map(_like, values, words))
    both = f"printed {' '.join(words)}, computed {ours}"
    if np.isnan(values).any():
        raise AssertionError(f"a computed value is nan: {both}")
    if differs or missed:
        holds, fault = not agrees.any(), "declared to differ, but"
        line = f"≠ {both}: {differs}" if differs else f"✗ not reproduced: {both}: {missed}"
    elif close:
        allowed = rtol * np.abs(expected) if atol is None else _flatten(atol)
        holds = not agrees.all() and bool((agrees | (gap <= allowed)).all())
        limit = f"{rtol:g}" if atol is None else f"atol={allowed}"
        fault, line = f"declared inexact but within {limit}, yet", f"≈ {both}: {close}"
    else:
        holds, fault, line = bool(agrees.all()), "mismatch:", f"✓ {' '.join(words)}"
    if not holds:
        raise AssertionError(f"{fault} {both}")
    print(textwrap.fill(line, 88, subsequent_indent="  ", break_on_hyphens=False))


class Answer:
    """The answer to an exercise, scrambled so that it is not read by accident. It is no secret.

    Parameters
    ----------
    key : str
        From `scramble`.
    at : list, optional
        For an answer that is a function: the inputs to try it on. A tuple is several arguments.

    Examples
    --------
    >>> key = Answer.scramble("0.25 1.50", {"_ 2.00": "That variance has the divisor n - 1."})
    >>> Answer(key).check([1 / 4, 3 / 2])
    Correct.
    >>> Answer(key).check([1 / 4, 1])
    Not yet: value 2 is too small.
    >>> Answer(key).check([1 / 4, 2])
    Not yet. That variance has the divisor n - 1.
    >>> Answer(Answer.scramble("1 9"), at=[1, 3]).check(lambda x: 3 * x - 2)
    Not yet: the result for 3 is too small.
    """

    def __init__(self, key: str, at: Sequence[Any] = ()) -> None:
        self._printed, *slips = base64.b64decode(key).decode().split(_NEXT_SLIP)
        self._slips = dict(slip.split(":", 1) for slip in slips)
        self._expected, self._unit = _parse(self._printed)
        self._inputs = [each if isinstance(each, tuple) else (each,) for each in at]

    @staticmethod
    def scramble(printed: str, slips: Mapping[str, str] | None = None) -> str:
        """Return the key for values written as for `check`.

        `slips` maps the values that a usual mistake gives to a sentence that names it. There,
        ``_`` stands for any value.
        """
        lines = [printed, *(f"{wrong}:{remark}" for wrong, remark in (slips or {}).items())]
        return base64.b64encode(_NEXT_SLIP.join(lines).encode()).decode()

    def check(self, attempt: Any) -> None:
        """Say whether `attempt` is right, and if not, which slip it shows or how it is off."""
        print(textwrap.fill(self._verdict(attempt), 88))

    def _verdict(self, attempt: Any) -> str:
        if self._inputs and attempt is not ...:
            if not callable(attempt):
                return "Not yet: give the function itself, with no brackets after its name."
            attempt = [attempt(*copy.deepcopy(arguments)) for arguments in self._inputs]
            if any(result is None for result in attempt):
                return "Not yet: the function returns nothing. Does it end with `return`?"
        if attempt is ... or (isinstance(attempt, list) and any(a is ... for a in attempt)):
            return "Put your answer in place of the dots."
        try:
            values = _flatten(attempt)
        except TypeError:
            return f"Not yet: give numbers, not {attempt!r:.40}."
        if values.size != self._expected.size:
            calls = len(self._inputs) or 1
            wanted, given = self._expected.size // calls, values.size // calls
            return f"Not yet: give {wanted} number(s), not {given}."
        wrong = np.flatnonzero(~np.isclose(values, self._expected, rtol=0, atol=self._unit))
        if not wrong.size:
            return "Correct."
        for pattern, remark in self._slips.items():
            named = np.array(pattern.split()) != "_"
            slipped, unit = _parse(pattern.replace("_", ""))
            if np.isclose(values[named], slipped, rtol=0, atol=unit).all():
                return f"Not yet. {remark}"
        shown = wrong[:1] if self._inputs else wrong
        faults = (f"{self._subject(i)} is {_fault(values[i], self._expected[i])}" for i in shown)
        return f"Not yet: {'; '.join(faults)}."

    def _subject(self, index: int) -> str:
        if not self._inputs:
            return f"value {index + 1}" if self._expected.size > 1 else "that"
        each = self._expected.size // len(self._inputs)
        given = textwrap.shorten(", ".join(map(str, self._inputs[index // each])), 40)
        return f"value {index % each + 1} of " * (each > 1) + f"the result for {given}"


def _fault(value: float, expected: float) -> str:
    if np.isnan(value):
        return "not a number"
    if any(value == float(f"{expected:.{digits}g}") for digits in range(2, 8)):
        return "right so far, but needs more digits"
    return "too large" if value > expected else "too small"


def _flatten(values: Any) -> Array:
    if isinstance(values, Iterable) and not isinstance(values, str | np.ndarray):
        return np.concatenate([np.empty(0), *map(_flatten, values)])
    return real_array("the values", values).ravel()


def _parse(printed: str) -> tuple[Array, Array]:
    """Return the printed values and the tolerance of each."""
    try:
        numbers = [Decimal(word) for word in printed.split()]
    except InvalidOperation:
        numbers = []
    if not numbers:
        raise ValueError(f"printed must be numbers separated by spaces, got {printed!r}")
    units = [
        1.000001 * 10.0 ** int(number.as_tuple().exponent) if set(word) & set(".eE") else 1e-9
        for word, number in zip(printed.split(), numbers)
    ]
    return np.array(numbers, dtype=float), np.array(units)


def _like(value: float, word: str) -> str:
    """Format `value` to as many significant digits as `word` has, and at least four."""
    return f"{value:.{max(4, len(Decimal(word).as_tuple().digits))}g}"
