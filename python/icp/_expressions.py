"""SymPy's expressions in our language.

Nothing that a user has named reaches the text. It is made of our own identifiers, of digits, and of
the templates here. Each operation gets a `let` on a line of its own, so that no precedence can
change its meaning, a shared part is written once, and a mistake can be traced to its expression.
"""

from __future__ import annotations

import itertools
import textwrap
from collections.abc import Callable
from typing import Any

import sympy
from sympy.codegen import cfunctions
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational
from sympy.logic.boolalg import BooleanFunction

from ._native import Error
from ._origin import warn

_SAME = "sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh exp erf erfc gamma sinc"
_SAME += " floor sign re im arg"

# They go by class and not by name, since anyone can make a `Function("sin")`.
_FUNCTIONS: dict[type, str] = {getattr(sympy, name): name + "({0})" for name in _SAME.split()} | {
    sympy.Abs: "abs({0})",
    sympy.log: "ln({0})",
    sympy.ceiling: "ceil({0})",
    sympy.conjugate: "conj({0})",
    sympy.atan2: "atan2({0}, {1})",
    sympy.cot: "cos({0}) / sin({0})",
    sympy.sec: "1 / cos({0})",
    sympy.csc: "1 / sin({0})",
    sympy.coth: "1 / tanh({0})",
    sympy.sech: "1 / cosh({0})",
    sympy.csch: "1 / sinh({0})",
    sympy.acot: "if {0} < 0 {{ -atan2(1, -{0}) }} else {{ atan2(1, {0}) }}",
    sympy.asec: "acos(1 / {0})",
    sympy.acsc: "asin(1 / {0})",
    sympy.acoth: "atanh(1 / {0})",
    sympy.asech: "acosh(1 / {0})",
    sympy.acsch: "asinh(1 / {0})",
    sympy.factorial: "gamma({0} + 1)",
    # SymPy's is not real below zero.
    sympy.loggamma: "ln_gamma({0}) + 0 * ln({0})",
    sympy.frac: "{0} - floor({0})",
    sympy.Mod: "{0} - {1} * floor({0} / {1})",
    sympy.Heaviside: "if {0} > 0 {{ 1 }} else if {0} < 0 {{ 0 }} else {{ {1} }}",
    sympy.UnevaluatedExpr: "{0}",
    cfunctions.expm1: "exp_m1({0})",
    cfunctions.log1p: "ln_1p({0})",
    cfunctions.exp2: "exp2({0})",
    cfunctions.log2: "log2({0})",
    cfunctions.log10: "log10({0})",
    cfunctions.hypot: "hypot({0}, {1})",
}

_CONSTANTS = {sympy.pi: "PI", sympy.E: "E", sympy.I: "I", sympy.GoldenRatio: "((1 + sqrt(5)) / 2)"}

_ARITHMETIC = (sympy.Add, sympy.Mul, sympy.Pow, sympy.Min, sympy.Max)

# Their values are real, whatever their arguments.
_PARTS = (sympy.re, sympy.im, sympy.Abs, sympy.arg)

# SymPy can often work these out. Integrals are not among them: its antiderivatives may be complex
# where the integral is real, and finite across a pole.
_UNEVALUATED = (sympy.Derivative, sympy.Sum, sympy.Product, sympy.Subs)

# SymPy walks a shared part once for each use, which can take for ever. So it is asked to print or
# to judge only an expression with up to this many parts.
_SMALL = 200


def _is_small(expression: Any) -> bool:
    return next(itertools.islice(sympy.preorder_traversal(expression), _SMALL, None), None) is None


def brief(expression: Any) -> str:
    text = str(expression) if _is_small(expression) else f"{type(expression).__name__}(...)"
    return f"`{textwrap.shorten(text, 100, placeholder=' ...')}`"


def expression_of(value: Any) -> Any:
    """Text is refused, since SymPy would run it as Python."""
    try:
        expression = sympy.sympify(value, strict=True)
    except sympy.SympifyError:
        expression = None
    if not isinstance(expression, sympy.Basic):
        raise TypeError(f"{value!r:.80} is none of SymPy's expressions")
    return expression.as_expr() if isinstance(expression, sympy.Poly) else expression


def is_unknown(expression: Any) -> bool:
    """Whether it is a symbol, or an entry of a symbolic array."""
    if isinstance(expression, sympy.Indexed):
        return all(index.is_Integer for index in expression.indices)
    if isinstance(expression, sympy.matrices.expressions.matexpr.MatrixElement):
        return all(index.is_Integer for index in expression.indices) and expression.parent.is_symbol
    return isinstance(expression, sympy.Symbol)


def _number(number: Any) -> str:
    """A float means the decimal that was typed for it, as it does in a model's text."""
    if number.is_Rational:
        return f"({int(number.p)}/{int(number.q)})"
    is_double = number._prec == 53 and sympy.Float(float(number)) == number
    return f"({float(number)!r})" if is_double else f"({sympy.sstr(number, full_prec=True)})"


class Writer:
    """Writes expressions as statements. `unknown` gives the identifier of a symbol."""

    def __init__(self, unknown: Callable[[Any], str]) -> None:
        self._unknown = unknown
        self.lines: list[tuple[str, Any]] = []
        """Each statement, and the expression that it is for."""
        self.written: dict[Any, str] = {}
        """What stands for each expression so far."""
        self.complex: set[Any] = {sympy.I}
        """The expressions so far that are complex."""
        self._parameters: set[Any] = set()
        # For each real unknown, a symbol that assumes what its bounds say of its sign.
        self._signed: dict[Any, Any] = {}
        # How many `Piecewise` are around the expression at hand.
        self._branches = 0

    def declare_parameter(self, symbol: Any, name: str, is_complex: bool) -> None:
        self.written[symbol] = name
        self._parameters.add(symbol)
        self.complex.update([symbol] if is_complex else [])

    def declare_real(self, symbol: Any, lower: Any) -> None:
        known = "real" if lower is None or lower < 0 else "positive" if lower > 0 else "nonnegative"
        self._signed[symbol] = sympy.Dummy(**{known: True})

    def state(self, text: str, expression: Any) -> None:
        self.lines.append((f"{text};", expression))

    def value(self, expression: Any) -> str:
        """An identifier or a bracketed number."""
        # The operands go first, without recursion, since a recurrence nests deeper than Python may.
        stack = [(expression, False)]
        while stack:
            top, is_ready = stack.pop()
            if top in self.written:
                continue
            if is_ready or not (type(top) in _FUNCTIONS or type(top) in _ARITHMETIC):
                self.written[top] = self._write(top)
            else:
                stack += [(top, True), *((part, False) for part in reversed(top.args))]
        return self.written[expression]

    def _write(self, expression: Any) -> str:
        if expression.is_Rational or expression.is_Float:
            return _number(expression)
        if expression in _CONSTANTS:
            return _CONSTANTS[expression]
        if is_unknown(expression):
            return self._unknown(expression)
        name = self._let(self._operation(expression), expression)
        if not isinstance(expression, _PARTS) and not self.complex.isdisjoint(expression.args):
            self.complex.add(expression)
        return name

    def condition(self, claim: Any) -> str:
        if claim is sympy.true or claim is sympy.false:
            return "0 == 0" if claim else "0 == 1"
        if isinstance(claim, sympy.And | sympy.Or):
            joint = " && " if isinstance(claim, sympy.And) else " || "
            return joint.join(f"({self.condition(part)})" for part in claim.args)
        if isinstance(claim, Relational):
            if {*claim.args} & {sympy.oo, -sympy.oo}:
                return self._beside_infinity(claim)
            return f"{self.value(claim.lhs)} {claim.rel_op} {self.value(claim.rhs)}"
        plainer = claim
        if isinstance(claim, sympy.Contains):
            plainer = claim.as_set().as_relational(claim.args[0])
        elif isinstance(claim, BooleanFunction):
            plainer = claim.to_nnf(simplify=False)
        if plainer == claim:
            raise Error(f"{brief(claim)} is no equation or inequality")
        return self.condition(plainer)

    def _beside_infinity(self, claim: Any) -> str:
        """Sets turn into such claims as `x < oo`, which hold of every real or of none."""
        finite = [side for side in claim.args if side not in (sympy.oo, -sympy.oo)]
        if not claim.func(*(0 if side in finite else side for side in claim.args)):
            return "0 == 1"
        return f"{self.value(finite[0])} in .." if finite else "0 == 0"

    def _let(self, text: str, expression: Any) -> str:
        name = f"t{len(self.lines)}"
        self.state(f"let {name} = {text}", expression)
        return name

    def _operation(self, expression: Any) -> str:
        parts = expression.args
        if template := _FUNCTIONS.get(type(expression)):
            if len(parts) == 2 and isinstance(expression, sympy.log):
                template += " / ln({1})"
            return template.format(*map(self.value, parts))
        if expression.is_Matrix:
            raise Error(f"{brief(expression)} is a matrix, where a number is needed")
        if expression.is_Add:
            return " + ".join(map(self.value, parts))
        if expression.is_Mul:
            return self._product(parts)
        if expression.is_Pow:
            return self._power(*parts)
        if isinstance(expression, sympy.Min | sympy.Max):
            least, *others = map(self.value, parts)
            function = "min" if isinstance(expression, sympy.Min) else "max"
            for other in others:
                least = self._let(f"{function}({least}, {other})", expression)
            return least
        if isinstance(expression, sympy.Piecewise):
            return self._piecewise(expression)
        if isinstance(expression, _UNEVALUATED) and not expression.has(sympy.Integral):
            done = expression.doit()
            if not done.has(type(expression)):
                return self.value(done)
        raise Error(_lack(expression))

    def _product(self, factors: tuple[Any, ...]) -> str:
        """SymPy has no quotient, but intervals narrow better by one than by a reciprocal."""
        text = "1"
        for factor in factors:
            if factor.is_Pow and factor.exp.is_Rational and factor.exp < 0:
                size = sympy.Pow(factor.base, -factor.exp, evaluate=False)
                text += f" / {self.value(factor.base if factor.exp == -1 else size)}"
            else:
                text += f" * {self.value(factor)}"
        return text

    def _power(self, base: Any, exponent: Any) -> str:
        b, e = self.value(base), self.value(exponent)
        if exponent.is_Integer:
            return f"{b}^{e}"
        if exponent in (sympy.S.Half, sympy.Float(0.5)):
            return f"sqrt({b})"
        signed = base.xreplace(self._signed) if _is_small(base) else sympy.Dummy()
        symbols = exponent.free_symbols - self._parameters
        is_whole = exponent.is_integer or all(symbol.is_integer for symbol in symbols)
        if exponent.is_number or not is_whole or signed.is_positive or exponent in self.complex:
            if not signed.is_nonnegative:
                self._warn_of_negative(base, exponent)
            return f"{b}^{e}"
        if base in self.complex:
            raise Error(
                f"{brief(base)} is complex, so put a number for its exponent {brief(exponent)}"
            )
        # Our `^` would lose the points where the base is negative and such an exponent is whole.
        # The sign is exactly 1 or -1 at those, and the root makes it undefined at any other.
        sign = f"1 - 2 * {e} + 4 * floor({e} / 2)"
        sign += "" if exponent.is_integer else f" + sqrt(floor({e}) - {e})"
        size = f"abs({b})^{e}"
        return f"if {e} == 0 {{ 1 }} else if {b} < 0 {{ ({sign}) * {size} }} else {{ {size} }}"

    def _warn_of_negative(self, base: Any, exponent: Any) -> None:
        """Warns where a user could expect a real power of a negative base, and has not branched."""
        is_odd_root = exponent.is_Rational and exponent.q > 1 and exponent.q % 2
        is_real = self.complex.isdisjoint((base, exponent))
        if (is_odd_root or not exponent.is_number) and is_real and not self._branches:
            where = f"points where {brief(base)} is negative"
            warn(f"with the exponent {brief(exponent)}, {where} are no solutions")

    def _piecewise(self, expression: Any) -> str:
        self._branches += 1
        *pieces, (last, claim) = expression.args
        rest = self.value(last)
        if claim is not sympy.true:
            # It is undefined where no condition holds.
            guard = f"sqrt(if {self.condition(claim)} {{ 0 }} else {{ -1 }})"
            rest = self._let(f"{rest} + 0 * {guard}", expression)
        for value, claim in reversed(pieces):
            choice = f"if {self.condition(claim)} {{ {self.value(value)} }} else {{ {rest} }}"
            rest = self._let(choice, expression)
        self._branches -= 1
        return rest


def _lack(expression: Any) -> str:
    if isinstance(expression, AppliedUndef):
        return (
            f"icp has no function `{expression.func}`: "
            f"if {brief(expression)} is an unknown, name it in the bounds"
        )
    if expression.is_Atom or not isinstance(expression, sympy.Expr):
        return f"icp cannot take {brief(expression)} as a number"
    return f"icp has no function `{type(expression).__name__}`, as in {brief(expression)}"


def constant_text(expression: Any) -> str:
    """A number such as `pi / 4`, as one expression."""

    def refuse(symbol: Any) -> str:
        raise Error(f"{brief(expression)} is no number, since it has {brief(symbol)} in it")

    writer = Writer(refuse)
    value = writer.value(expression)
    return f"({{ {' '.join(line for line, _ in writer.lines)} {value} }})"
