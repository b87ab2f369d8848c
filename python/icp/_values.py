"""Python's numbers and arrays as data for a model.

A number keeps its exact value. A float crosses as it is, and any other as its digits, which the
compiler encloses. So nothing is rounded here, and only a string can be an expression.
"""

from __future__ import annotations

import contextlib
import math
import numbers
import reprlib
import sys
from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from . import _native
from ._interval import Complex, Interval
from ._native import Error

if TYPE_CHECKING:
    from ._native import Bounds, Constant

# Every integer up to this size is a float.
_EXACT = 2**53


def is_from(package: str, value: object) -> bool:
    """Whether a value is one of an optional package's, which is not imported to find out."""
    homes = (kind.__module__.partition(".")[0] for kind in type(value).__mro__)
    return package in sys.modules and package in homes


def plain(value: Any) -> Any:
    """An array or a number of NumPy's, or of its like, as Python's own."""
    value = value.to_numpy() if hasattr(value, "to_numpy") else value
    return value.tolist() if hasattr(value, "tolist") else value


def is_list(value: object) -> bool:
    return isinstance(value, Sequence) and not isinstance(value, str | bytes | bytearray)


def ends_of(bounds: Any) -> list[Any]:
    """The entries of what should be a pair of bounds. What is no list has none."""
    bounds = (None, None) if bounds is None else plain(bounds)
    return [plain(end) for end in bounds] if is_list(bounds) or isinstance(bounds, Interval) else []


def nested(entries: list[Any], dimensions: list[int], row: Callable[[Any], Any] = list) -> Any:
    """Gathers the entries of an array, whose last index runs fastest, into rows of rows."""
    for length in reversed(dimensions):
        entries = [row(entries[at : at + length]) for at in range(0, len(entries), length)]
    return entries[0]


def _is_float(value: object) -> bool:
    return isinstance(value, float) or (isinstance(value, int) and abs(value) <= _EXACT)


def _refusal(name: str, reason: str) -> str:
    return f"in the value supplied for `{name}`: {reason}"


def _digits(name: str, number: Any) -> str:
    """A real number as text that has no name in it, and so means the same in any model."""
    if isinstance(number, str):
        with contextlib.suppress(ArithmeticError):
            number = Decimal(number)
    if isinstance(number, numbers.Integral):
        return str(int(number))
    if isinstance(number, numbers.Rational):
        return f"{int(number.numerator)}/{int(number.denominator)}"
    if isinstance(number, numbers.Real | Decimal) and not math.isfinite(number):
        raise Error(_refusal(name, f"{number} is not finite"))
    if isinstance(number, float | Decimal):
        return f"{Decimal(number):e}"
    if hasattr(number, "as_integer_ratio"):
        return "{:d}/{:d}".format(*number.as_integer_ratio())
    raise TypeError(_refusal(name, f"{reprlib.repr(number)} is no real number"))


def _expression(name: str, text: str) -> str:
    if "//" in text:
        raise Error(_refusal(name, "`//` would start a comment: write `floor(a / b)`"))
    return text


def constant(name: str, value: Any) -> Constant:
    """The value of a `const`."""
    value = plain(value)
    if isinstance(value, str):
        return _expression(name, value)
    dimensions, entries = [], [value]
    while entries and all(map(is_list, entries)):
        dimensions.append(len(entries[0]))
        if any(len(row) != dimensions[-1] for row in entries):
            raise Error(_refusal(name, "its rows differ in length"))
        entries = [plain(entry) for row in entries for entry in row]
    if dimensions and all(map(_is_float, entries)):
        return dimensions, entries
    if any(isinstance(entry, complex | Complex | Interval) for entry in entries):
        raise Error(_refusal(name, "only a `param` takes a complex number or an interval"))
    texts = [_digits(name, entry) for entry in entries]
    text: str = nested(texts, dimensions, lambda row: f"[{', '.join(row)}]")
    return text


def _evaluate(name: str, text: str, dimensions: list[int], is_complex: bool) -> list[Bounds]:
    """Encloses an expression or a range, in a model of its own where no name is shadowed."""
    text = _expression(name, text)
    kind = "".join(f"[{length}]" for length in dimensions) + (": complex" if is_complex else "")
    source = f"param value{kind}; var x in ..;".encode()
    try:
        return _native.Model(source, "value", False, None, {"value": text}, [], None).values()
    except Error as error:
        raise Error(error._diagnostics[0][1].replace("`value`", f"`{name}`")) from None


def _number(name: str, number: Any, is_complex: bool) -> list[Bounds]:
    """The one or two intervals of a number."""
    if isinstance(number, complex) and is_complex:
        return [(number.real, number.real), (number.imag, number.imag)]
    if _is_float(number):
        return [(number, number), (0.0, 0.0)] if is_complex else [(number, number)]
    if is_from("sympy", number):
        from ._expressions import constant_text

        if number.is_extended_real and number.is_infinite:
            return _number(name, float(number), is_complex)
        number = constant_text(number)
    return _evaluate(
        name, number if isinstance(number, str) else _digits(name, number), [], is_complex
    )


def _entry(name: str, value: Any, is_complex: bool) -> list[Bounds]:
    """The one or two intervals of a number or of a pair of bounds."""
    if isinstance(value, Complex) and is_complex:
        return _entry(name, value.re, False) + _entry(name, value.im, False)
    if not is_list(value) and not isinstance(value, Interval):
        parts = _number(name, value, is_complex)
    elif len(ends := ends_of(value)) != 2:
        raise Error(_refusal(name, f"give a number or a pair of bounds, not {len(ends)} entries"))
    elif is_complex and not all(end is None or isinstance(end, complex) for end in ends):
        raise Error(_refusal(name, "complex bounds are two corners, such as (-2-2j, 2+2j)"))
    else:
        lower, upper = (
            [(-math.inf, math.inf)] * (1 + is_complex)
            if end is None
            else _number(name, end, is_complex)
            for end in ends
        )
        parts = [(low[0], high[1]) for low, high in zip(lower, upper, strict=True)]
    if not all(inf <= sup and inf < math.inf and sup > -math.inf for inf, sup in parts):
        raise Error(_refusal(name, f"{reprlib.repr(value)} holds no real number"))
    return parts


def intervals(name: str, value: Any, dimensions: list[int], is_complex: bool) -> list[Bounds]:
    """One for each real of a parameter or a guess. One number serves for a whole array."""
    value = plain(value)
    if isinstance(value, str):
        return _evaluate(name, value, dimensions, is_complex)
    if not dimensions or not is_list(value):
        return _entry(name, value, is_complex) * math.prod(dimensions)
    if len(value) != dimensions[0]:
        reason = f"it has {dimensions[0]} entries, and {len(value)} were given"
        hint = ": for bounds on them all, give an `icp.Interval`" if len(value) == 2 else ""
        raise Error(_refusal(name, reason + hint))
    inner = dimensions[1:]
    rows = (intervals(f"{name}[{at}]", row, inner, is_complex) for at, row in enumerate(value))
    return [part for row in rows for part in row]


def domain(name: str, bounds: Any, is_complex: bool) -> list[Bounds]:
    """The one or two intervals that replace the domain of a variable, or of each entry of an array.

    The solver takes a new domain as exact. So an end must be a float: were it rounded outward, a
    root or an optimum just outside the bounds could be proved to lie within them.
    """
    ends = ends_of(bounds)
    if len(ends) != 2 or not all(
        own is None or _is_float(own) or isinstance(own, complex) for own in ends
    ):
        advice = "such as (0, 1.5) or (0, None). Any other bounds go in the model itself"
        raise Error(f"the bounds of `{name}` must be one pair of floats, {advice}")
    return _entry(name, ends, is_complex)
