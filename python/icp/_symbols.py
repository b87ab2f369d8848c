"""What SymPy's user says of a symbol: its assumptions and its bounds."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import sympy
from sympy.core.assumptions import assumptions
from sympy.core.function import AppliedUndef

from ._expressions import brief, expression_of, is_unknown
from ._interval import Complex
from ._native import Error
from ._values import ends_of, is_list, plain

_SIGNS = {
    "positive": ">",
    "negative": "<",
    "nonnegative": ">=",
    "nonpositive": "<=",
    "nonzero": "!=",
}
_KINDS = ("integer", "real", "extended_real", "complex", "finite")


def symbol_of(key: Any) -> Any:
    """A key of `bounds` or of `values`. It may also be such as `q(t)`, or its derivative."""
    inner = key.expr if isinstance(key, sympy.Derivative) else key
    if not (is_unknown(key) or isinstance(inner, AppliedUndef)):
        raise TypeError(f"give a dict by symbol, such as {{x: (0, 1)}}: {key!r} is no symbol")
    return key


def assumed_sign(symbol: Any) -> str | None:
    """How a symbol compares with zero. Refuses one with an assumption that we cannot honour.

    SymPy has simplified by the assumptions, so to ignore one could prove a root that the equations
    as they were typed do not have.
    """
    facts = assumptions(symbol)
    signs = [fact for fact in _SIGNS if facts.get(fact)][:1]
    honoured = dict.fromkeys([*signs, *filter(facts.get, _KINDS)], True)
    implied = sympy.Dummy(**honoured).assumptions0
    if others := [fact for fact in facts if implied.get(fact) != facts[fact]]:
        stated = getattr(symbol, "_assumptions_orig", {})
        fact = min(others, key=lambda own: own not in stated)
        raise Error(f"icp cannot honour the assumption `{fact}={facts[fact]}` of {brief(symbol)}")
    return _SIGNS[signs[0]] if signs else None


def is_complex(value: Any) -> bool:
    """Whether a number or a pair of bounds asks for a complex symbol, as even `2+0j` does."""
    value = plain(value)
    if is_list(value):
        return any(map(is_complex, value))
    return isinstance(value, complex | Complex) or getattr(value, "is_extended_real", 1) is False


@dataclass
class Domain:
    """The numbers that bound each real of an unknown, and the constraints that say the rest."""

    ends: list[tuple[Any, Any]]
    claims: list[Any]


def domain_of(symbol: Any, bounds: Any) -> Domain:
    sign, strict = assumed_sign(symbol), [False, False]
    if isinstance(bounds, sympy.Interval):
        bounds, strict = (bounds.start, bounds.end), [bounds.left_open, bounds.right_open]
    if len(bounds := ends_of(bounds)) != 2:
        raise Error(f"the bounds of {brief(symbol)} must be a pair, such as (0, 1) or (0, None)")
    ends = [None if end is None else expression_of(end) for end in bounds]

    if is_complex(bounds):
        if symbol.is_extended_real:
            raise Error(f"{brief(symbol)} is assumed to be real, and has complex bounds")
        corners = ((None, None) if end is None else end.as_real_imag() for end in ends)
        return Domain(list(zip(*corners, strict=True)), [])
    if symbol.is_Symbol and symbol.is_complex and not symbol.is_real:
        raise Error(f"{brief(symbol)} is complex: bound it by corners, such as (-2-2j, 2+2j)")

    claims = []
    for side, order in enumerate("><"):
        end = ends[side]
        if end is not None and not end.is_infinite and (strict[side] or not end.is_number):
            claims.append(sympy.Rel(symbol, end, order + "=" * (not strict[side]), evaluate=False))
            ends[side] = end if end.is_number else None
    lower, upper = ends
    if sign in (">", ">=") and (lower is None or lower < 0):
        lower = sympy.S.Zero
    if sign in ("<", "<=") and (upper is None or upper > 0):
        upper = sympy.S.Zero
    is_clear = (lower is not None and lower > 0) or (upper is not None and upper < 0)
    if sign in (">", "<", "!=") and not is_clear:
        claims.append(sympy.Rel(symbol, 0, sign, evaluate=False))
    return Domain([(lower, upper)], claims)
