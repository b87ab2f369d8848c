"""SymPy's equations as a model."""

from __future__ import annotations

import contextlib
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

import sympy

from . import _native
from ._expressions import Writer, brief, constant_text, is_unknown
from ._interval import Interval
from ._native import Error
from ._origin import Origin, distinct

if TYPE_CHECKING:
    from ._native import Bounds, Place

_SIGNS = {
    "positive": ">",
    "negative": "<",
    "nonnegative": ">=",
    "nonpositive": "<=",
    "nonzero": "!=",
}
_KINDS = ("integer", "real", "extended_real", "complex", "finite")


def _assumed_sign(symbol: Any) -> str | None:
    """How a symbol compares with zero. Refuses one with an assumption that we cannot honour.

    SymPy has simplified by the assumptions, so to ignore one could prove a root that the equations
    as they were typed do not have.
    """
    facts = symbol.assumptions0
    honoured = {fact: True for fact in (*_SIGNS, *_KINDS) if facts.get(fact)}
    implied = sympy.Dummy(**honoured).assumptions0
    if others := [fact for fact in facts if implied.get(fact) != facts[fact]]:
        stated = getattr(symbol, "_assumptions_orig", {})
        fact = min(others, key=lambda own: own not in stated)
        raise Error(f"icp cannot honour the assumption `{fact}={facts[fact]}` of {brief(symbol)}")
    return next((_SIGNS[fact] for fact in _SIGNS if fact in honoured), None)


class Symbols(Origin):
    """Variables and parameters are known by their symbols, and by the names of those."""

    def __init__(
        self, model: _native.Model, places: dict[Any, Place], parameters: dict[Any, str]
    ) -> None:
        super().__init__(model)
        self._places, self._parameters = places, parameters
        self._signs = {symbol: _assumed_sign(symbol) for symbol in parameters}

    def variables(self) -> list[Any]:
        return list(self._places)

    def parameters(self) -> list[Any]:
        return list(self._parameters)

    def variable(self, key: Any) -> Place:
        if isinstance(key, str):
            # Reports have a name for each real, and none for a complex number as a whole.
            with contextlib.suppress(Error):
                return super().variable(key)
        return self._places[_find("variable", self._places, key)]

    def parameter(self, key: Any) -> str:
        return self._parameters[_find("parameter", self._parameters, key)]

    def check(self, key: Any, intervals: list[Bounds]) -> None:
        symbol, (inf, sup) = _find("parameter", self._parameters, key), intervals[0]
        sign = self._signs[symbol]
        points = [inf, sup, 0] if inf < 0 < sup else [inf, sup]
        has_sign = sign is None or all(sympy.Rel(sympy.sign(own), 0, sign) for own in points)
        if not has_sign or (symbol.is_integer and (inf != sup or inf % 1)):
            raise Error(f"the value of {brief(symbol)} breaks what that symbol assumes")


def _find(kind: str, table: dict[Any, Any], key: Any) -> Any:
    """The symbol that a key stands for."""
    if key in table:
        return key
    namesakes = [own for own in table if str(own) == str(key)]
    if isinstance(key, str) and len(namesakes) == 1:
        return namesakes[0]
    if namesakes:
        raise Error(f"there are several symbols called `{key}`: their assumptions may differ")
    raise Error(f"there is no {kind} `{key}`: the system has {brief(list(table))}")


def _expression(value: Any) -> Any:
    """Text is refused, since SymPy would run it as Python."""
    try:
        expression = sympy.sympify(value, strict=True)
    except sympy.SympifyError:
        expression = None
    if not isinstance(expression, sympy.Basic):
        raise TypeError(f"{value!r:.80} is none of SymPy's expressions")
    return expression.as_expr() if isinstance(expression, sympy.Poly) else expression


def _flat(source: Any) -> Iterator[Any]:
    """The entries of lists, arrays and matrices, and of equations between matrices."""
    if isinstance(source, bool):
        raise Error(f"an equation is just {source}: write `sympy.Eq(a, b)` in place of `a == b`")
    if isinstance(source, sympy.Eq) and source.lhs.is_Matrix:
        yield from _flat(source.lhs - source.rhs)
    elif isinstance(source, sympy.MatrixExpr) and not isinstance(source, sympy.MatrixBase):
        yield from _flat(source.as_explicit())
    elif isinstance(source, sympy.MatrixBase):
        yield from map(_expression, source)
    elif isinstance(source, Iterable) and not isinstance(source, str | bytes | dict):
        for entry in source.tolist() if hasattr(source, "tolist") else source:
            yield from _flat(entry)
    else:
        yield _expression(source)


class _System:
    """The statements of a model, as they are gathered."""

    def __init__(self) -> None:
        self.writer = Writer(self._meet)
        self.declarations: list[tuple[str, Any]] = []
        self.parameters: dict[Any, str] = {}
        # The identifiers of each unknown's one or two reals.
        self.unknowns: dict[Any, list[str]] = {}
        self.unnamed: list[Any] = []
        self._domains: dict[str, str] = {}

    def _meet(self, symbol: Any) -> str:
        self.unnamed.append(symbol)
        return self.unknown(symbol, None, None)

    def _real(self, symbol: Any, lower: Any, upper: Any) -> str:
        name = f"v{len(self._domains)}"
        self.unknowns.setdefault(symbol, []).append(name)
        low = "" if lower in (None, -sympy.oo) else constant_text(lower)
        high = "" if upper in (None, sympy.oo) else "=" + constant_text(upper)
        kind = ": int" if symbol.is_integer else ""
        self._domains[name] = f"var {name}{kind} in {low}..{high};"
        return name

    def unknown(self, symbol: Any, lower: Any, upper: Any) -> str:
        """Declares it between two numbers, which are corners if one is complex."""
        sign = _assumed_sign(symbol)
        if any(end is not None and end.is_extended_real is False for end in (lower, upper)):
            if symbol.is_extended_real:
                raise Error(f"{brief(symbol)} is assumed to be real, and has complex bounds")
            ends = ((None, None) if end is None else end.as_real_imag() for end in (lower, upper))
            re, im = (self._real(symbol, *pair) for pair in zip(*ends, strict=True))
            return f"({re} + I * {im})"
        if sign in (">", ">=") and (lower is None or lower < 0):
            lower = sympy.S.Zero
        if sign in ("<", "<=") and (upper is None or upper > 0):
            upper = sympy.S.Zero
        name = self._real(symbol, lower, upper)
        known = "real" if lower is None or lower < 0 else "positive" if lower > 0 else "nonnegative"
        self.writer.signed[symbol] = sympy.Dummy(**{known: True})
        is_clear = (lower is not None and lower > 0) or (upper is not None and upper < 0)
        if sign in (">", "<", "!=") and not is_clear:
            self.state(f"{name} {sign} 0", symbol)
        return name

    def parameter(self, symbol: Any, value: Any) -> None:
        name = self.parameters[symbol] = self.writer.written[symbol] = f"p{len(self.parameters)}"
        is_complex = isinstance(value, complex) or getattr(value, "is_extended_real", True) is False
        is_complex = is_complex and not symbol.is_extended_real
        self.declarations.append((f"param {name}{': complex' if is_complex else ''};", symbol))
        self.writer.parameters.add(symbol)

    def state(self, text: str, expression: Any) -> None:
        self.writer.lines.append((f"{text};", expression))

    def equation(self, equation: Any, tolerance: str) -> None:
        value = self.writer.value
        if isinstance(equation, sympy.And):
            for part in equation.args:
                self.equation(part, tolerance)
        elif isinstance(equation, sympy.Eq):
            self.state(f"{value(equation.lhs)} == {value(equation.rhs)}{tolerance}", equation)
        elif isinstance(equation, sympy.Expr):
            self.state(f"{value(equation)} == 0{tolerance}", equation)
        else:
            self.state(self.writer.condition(equation), equation)

    def load(self) -> tuple[_native.Model, Origin]:
        unnamed = sorted(self.unnamed, key=sympy.default_sort_key)
        symbols = list(self.unknowns)[: len(self.unknowns) - len(unnamed)] + unnamed
        lines, labels = list(self.declarations), list[str]()
        places: dict[Any, Place] = {}
        for symbol in symbols:
            reals = self.unknowns[symbol]
            places[symbol] = (len(labels), [], len(reals) == 2)
            labels += [f"{symbol}.re", f"{symbol}.im"] if len(reals) == 2 else [str(symbol)]
            lines += [(self._domains[real], symbol) for real in reals]
        lines += self.writer.lines
        text = "\n".join(line for line, _ in lines).encode()
        try:
            model = _native.Model(text, "model", False, None, {}, [], distinct(labels))
        except Error as error:
            line, message, _ = error._diagnostics[0]
            raise Error(f"in {brief(lines[line - 1][1])}: {message}" if line else message) from None
        return model, Symbols(model.copy(), places, self.parameters)


def _ends(symbol: Any, bounds: Any) -> tuple[Any, Any, list[Any]]:
    """The numbers that bound a symbol, and the constraints that say the rest."""
    if isinstance(bounds, sympy.Interval):
        ends, strict = bounds.args[:2], (bounds.left_open, bounds.right_open)
    elif bounds is None or isinstance(bounds, tuple | list | Interval) or hasattr(bounds, "tolist"):
        ends, strict = (None, None) if bounds is None else tuple(bounds), (False, False)
    else:
        ends, strict = (), (False, False)
    if len(ends) != 2:
        raise Error(f"the bounds of {brief(symbol)} must be a pair, such as (0, 1) or (0, None)")
    numbers, claims = [], []
    for end, is_strict, order in zip(ends, strict, "><", strict=True):
        end = None if end is None else _expression(end)
        if end is not None and not end.is_infinite and (is_strict or not end.is_number):
            claims.append(
                sympy.Rel(symbol, end, order if is_strict else order + "=", evaluate=False)
            )
        numbers.append(end if end is not None and end.is_number else None)
    return numbers[0], numbers[1], claims


def _key(key: Any) -> Any:
    """Anything that is no number can stand for an unknown, as `q(t)` does in mechanics."""
    if not isinstance(key, sympy.Expr) or not (
        is_unknown(key) or key.is_Function or key.is_Derivative
    ):
        raise TypeError(f"a key of `bounds` or of `values` is a symbol, and {key!r} is none")
    return key


def translate(
    source: Any, bounds: Any, values: dict[Any, Any], minimize: Any, maximize: Any, within: Any
) -> tuple[_native.Model, Origin]:
    """Every symbol is an unknown, unless it has one of the `values`."""
    system, claims = _System(), list(_flat(source))
    for key, value in values.items():
        system.parameter(_key(key), value)
    is_list = bounds is not None and not hasattr(bounds, "items")
    listed = dict.fromkeys(_flat(bounds)) if is_list else bounds or {}
    for key, pair in listed.items():
        if _key(key) in system.parameters:
            raise Error(f"{brief(key)} has both bounds and a value")
        lower, upper, more = _ends(key, pair)
        system.writer.written[key] = system.unknown(key, lower, upper)
        claims += more

    tolerance = "" if within is None else f" within {system.writer.value(_expression(within))}"
    for claim in claims:
        system.equation(claim, tolerance)
    for sense, objective in {"minimize": minimize, "maximize": maximize}.items():
        if objective is not None:
            system.state(f"{sense} {system.writer.value(_expression(objective))}", objective)

    named = {str(key) for key in (*listed, *values)}
    for symbol in system.unnamed:
        if str(symbol) in named:
            raise Error(
                f"there are several symbols called `{symbol}`: their assumptions may differ"
            )
        if is_list:
            raise Error(
                f"{brief(symbol)} is not among the unknowns: list it, or give it in `values`"
            )
    return system.load()
