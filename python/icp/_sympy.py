"""SymPy's equations as a model."""

from __future__ import annotations

import contextlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import sympy

from . import _native
from ._expressions import Writer, brief, constant_text, expression_of
from ._native import Error
from ._origin import Origin, distinct, warn
from ._symbols import Domain, assumed_sign, domain_of, is_complex, symbol_of

if TYPE_CHECKING:
    from ._native import Bounds, Place


@dataclass(frozen=True)
class _Problem:
    """All that the user gave, but for the values of the parameters."""

    claims: list[Any]
    bounds: dict[Any, Any]
    lists_all: bool
    """Whether the user has listed the unknowns, so that any other symbol is a mistake."""
    parameters: dict[Any, bool]
    """Whether each is complex."""
    objectives: dict[str, Any]
    tolerance: Any


def _namesakes(key: Any) -> Error:
    return Error(f"there are several symbols called `{key}`: their assumptions may differ")


def _find(kind: str, table: dict[Any, Any], key: Any) -> Any:
    """The symbol that a key stands for."""
    if key in table:
        return key
    namesakes = [own for own in table if str(own) == str(key)]
    if isinstance(key, str) and len(namesakes) == 1:
        return namesakes[0]
    if namesakes:
        raise _namesakes(key)
    raise Error(f"there is no {kind} `{key}`: the system has {brief(sympy.Tuple(*table))}")


class Symbols(Origin):
    """Variables and parameters are known by their symbols, and by the names of those."""

    def __init__(self, model: _native.Model, problem: _Problem, places: dict[Any, Place]) -> None:
        super().__init__(model)
        self._problem, self._places = problem, places
        self._parameters = dict(zip(problem.parameters, model.parameters(), strict=True))
        self._signs = {symbol: assumed_sign(symbol) for symbol in problem.parameters}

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

    def rebound(self, bounds: Any) -> tuple[_native.Model, Origin]:
        given = {_find("variable", self._places, key): pair for key, pair in bounds.items()}
        kept = {symbol: self._problem.bounds.get(symbol) for symbol in self._places}
        return _System(replace(self._problem, bounds=kept | given)).load()


class _System:
    """The statements of a problem."""

    def __init__(self, problem: _Problem) -> None:
        self._problem, self._writer = problem, Writer(self._meet)
        self._named = {str(symbol) for symbol in (*problem.bounds, *problem.parameters)}
        # The statement that declares each real of an unknown.
        self._reals: dict[Any, list[str]] = {}
        self._claims = list(problem.claims)
        writer = self._writer

        for at, (symbol, has_parts) in enumerate(problem.parameters.items()):
            writer.declare_parameter(symbol, f"p{at}", has_parts)
        for symbol, bounds in problem.bounds.items():
            if symbol in problem.parameters:
                raise Error(f"{brief(symbol)} has both bounds and a value")
            writer.written[symbol] = self._declare(symbol, domain_of(symbol, bounds))
        for sense, objective in problem.objectives.items():
            writer.state(f"{sense} {writer.value(objective)}", objective)
        # An unknown that is met on the way may add a claim of its own.
        for claim in self._claims:
            self._state(claim)

    def _meet(self, symbol: Any) -> str:
        if str(symbol) in self._named:
            raise _namesakes(symbol)
        if self._problem.lists_all:
            raise Error(f"{brief(symbol)} is not among the unknowns: list it, or give it a value")
        return self._declare(symbol, domain_of(symbol, None))

    def _declare(self, symbol: Any, domain: Domain) -> str:
        names = [f"v{len(self._reals)}{part}" for part in ("", "_im")[: len(domain.ends)]]
        kind, self._reals[symbol] = ": int" if symbol.is_integer else "", []
        for name, (lower, upper) in zip(names, domain.ends, strict=True):
            low = "" if lower in (None, -sympy.oo) else constant_text(lower)
            high = "" if upper in (None, sympy.oo) else "=" + constant_text(upper)
            self._reals[symbol].append(f"var {name}{kind} in {low}..{high};")
        self._claims += domain.claims
        if len(names) == 2:
            self._writer.complex.add(symbol)
            return "({} + I * {})".format(*names)
        self._writer.declare_real(symbol, domain.ends[0][0])
        return names[0]

    def _state(self, claim: Any) -> None:
        writer, tolerance = self._writer, self._problem.tolerance
        if isinstance(claim, sympy.And):
            self._claims += claim.args
        elif isinstance(claim, sympy.Eq | sympy.Expr):
            sides = claim.args if isinstance(claim, sympy.Eq) else (claim, sympy.S.Zero)
            within = "" if tolerance is None else f" within {writer.value(tolerance)}"
            writer.state(" == ".join(map(writer.value, sides)) + within, claim)
        elif tolerance is not None and not claim.is_Relational and claim.has(sympy.Eq):
            raise Error(f"`within` cannot loosen an equation inside logic, as in {brief(claim)}")
        else:
            writer.state(writer.condition(claim), claim)

    def load(self) -> tuple[_native.Model, Origin]:
        problem, places, labels = self._problem, dict[Any, "Place"](), list[str]()
        lines = [
            (f"param {self._writer.written[symbol]}{': complex' if has_parts else ''};", symbol)
            for symbol, has_parts in problem.parameters.items()
        ]
        others = sorted(self._reals.keys() - problem.bounds, key=sympy.default_sort_key)
        for symbol in (*problem.bounds, *others):
            reals = self._reals[symbol]
            places[symbol] = (len(labels), [], len(reals) == 2)
            labels += [f"{symbol}.re", f"{symbol}.im"] if len(reals) == 2 else [str(symbol)]
            lines += [(real, symbol) for real in reals]
        lines += self._writer.lines
        text = "\n".join(line for line, _ in lines).encode()
        try:
            model = _native.Model(text, "model", False, None, {}, [], distinct(labels))
        except Error as error:
            line, message, _ = error._diagnostics[0]
            raise Error(f"in {brief(lines[line - 1][1])}: {message}" if line else message) from None
        return model, Symbols(model, problem, places)


def _flat(source: Any) -> Iterator[Any]:
    """The entries of lists, arrays and matrices, and of equations between matrices."""
    if isinstance(source, bool):
        raise Error(f"an equation is just {source}: write `sympy.Eq(a, b)` in place of `a == b`")
    if source is sympy.false:
        warn("SymPy has made an equation false already, as it does one whose sides differ in shape")
    if isinstance(source, sympy.Eq) and source.lhs.is_Matrix:
        yield from _flat(source.lhs - source.rhs)
    elif isinstance(source, sympy.MatrixExpr) and not isinstance(source, sympy.MatrixBase):
        yield from _flat(source.as_explicit())
    elif isinstance(source, sympy.MatrixBase):
        yield from map(expression_of, source)
    elif isinstance(source, Iterable) and not isinstance(source, str | bytes | dict):
        for entry in source.tolist() if hasattr(source, "tolist") else source:
            yield from _flat(entry)
    else:
        yield expression_of(source)


def translate(
    source: Any, bounds: Any, values: dict[Any, Any], minimize: Any, maximize: Any, within: Any
) -> tuple[_native.Model, Origin]:
    """Every symbol is an unknown, unless it has one of the `values`."""
    lists_all = bounds is not None and not hasattr(bounds, "items")
    bounds = dict.fromkeys(_flat(bounds)) if lists_all else bounds or {}
    objectives = {"minimize": minimize, "maximize": maximize}
    problem = _Problem(
        list(_flat(source)),
        {symbol_of(key): pair for key, pair in bounds.items()},
        lists_all,
        {symbol_of(key): is_complex(own) and not key.is_real for key, own in values.items()},
        {sense: expression_of(own) for sense, own in objectives.items() if own is not None},
        None if within is None else expression_of(within),
    )
    return _System(problem).load()
