"""SymPy's equations, judged by SymPy's own values."""

import math
import random
import sys
from xml.etree import ElementTree

import numpy as np
import pytest
import sympy as sp
from sympy import Eq, Rational
from sympy.abc import p, t, x, y, z

import icp
from icp._expressions import _FUNCTIONS

n = sp.Symbol("n", integer=True)


def roots(equations, bounds=None, key=x, **keywords):
    report = icp.solve(equations, bounds, **keywords)
    assert report.complete and all(own.status == "unique" for own in report), report
    return pytest.approx([own[key].mid for own in report])


def test_solutions_are_indexed_by_symbol():
    (solution,) = icp.solve([Eq(x**2, 2)], {x: (0, None)})
    assert sp.sqrt(2) in solution[x] and solution["x"] == solution[x]
    assert (x**2).subs(solution.midpoint()) == pytest.approx(2)
    with pytest.raises(KeyError, match="no variable `y`"):
        solution[y]


@pytest.mark.parametrize(
    "equations",
    [
        [x**2 + y**2 - 2, x - y],
        (Eq(x**2 + y**2, 2), Eq(x, y)),
        Eq(x**2 + y**2, 2) & Eq(x, y),
        {x**2 + y**2 - 2, x - y},
        (own for own in [sp.Poly(x**2 + y**2 - 2), x - y]),
        sp.Matrix([x**2 + y**2 - 2, x - y]),
        np.array([x**2 + y**2 - 2, x - y]),
        Eq(sp.Matrix([x**2 + y**2, x]), sp.Matrix([2, y])),
        [[x**2 + y**2 - 2], [x - y, sp.true]],
    ],
)
def test_equations_come_in_any_container(equations):
    assert roots(equations) == [-1, 1]


def test_variables_follow_the_bounds_and_then_their_names():
    assert icp.Model([z + y + x + t], {y: (0, 1)}).variables == [y, t, x, z]
    assert icp.Model([x - y], [y, x]).variables == [y, x]
    assert icp.Model(x - 1, x).variables == [x]


def agrees(expression, point):
    """The enclosure holds SymPy's value, and there is none where SymPy's is not real."""
    value = sp.Dummy("value")
    report = icp.solve([Eq(value, expression, evaluate=False), *(k - v for k, v in point.items())])
    try:
        exact = sp.N(expression.subs(point), 30)
    except ZeroDivisionError:
        exact = sp.nan
    if not (exact.is_real and exact.is_finite):
        return all(own.status == "unknown" for own in report)
    found = [own[value] for own in report]
    slack = abs(exact) * 1e-25
    return any(own.inf - slack <= exact <= own.sup + slack and own.width < 1e-6 for own in found)


@pytest.mark.parametrize("function", _FUNCTIONS, ids=lambda own: own.__name__)
def test_each_function_has_sympys_value(function):
    is_binary = function.__name__ in ("atan2", "Mod", "hypot")
    for a in (Rational(-9, 4), Rational(-1, 4), sp.S.Zero, Rational(3, 4), Rational(5, 2)):
        for b in (Rational(-1, 2), 2) if is_binary else (None,):
            call = function(x, y) if is_binary else function(x)
            exact = call.doit() if function is sp.UnevaluatedExpr else call
            if exact is not call:
                assert roots(call - 1) == [1]
            else:
                assert agrees(call, {x: a, y: b} if is_binary else {x: a}), (a, b)


def test_random_expressions_have_sympys_value():
    choose = random.Random(0).choice
    forms = [
        lambda a, b: a + b,
        lambda a, b: a - b,
        lambda a, b: a * b,
        lambda a, b: a / (b**2 + 1),
        lambda a, b: -(a**2) / b**3,
        lambda a, b: (a**2 + 1) ** choose([Rational(-1, 2), Rational(2, 3), -1, sp.sin(b), 0.5]),
        lambda a, b: sp.Max(a, b, sp.cos(a)) - sp.Min(a, -1),
        lambda a, b: sp.Piecewise((a, (x > y) ^ (y > 0)), (b, x < -1), (a * b, True)),
    ]

    def draw(depth):
        leaves = [x, y, x, y, Rational(-2, 3), sp.pi, sp.Integer(-3)]
        return choose(forms)(draw(depth - 1), draw(depth - 1)) if depth else choose(leaves)

    for _ in range(60):
        expression = draw(3).xreplace({sp.Float(0.5): sp.S.Half})
        point = {x: Rational(choose([-7, -3, 5]), 4), y: Rational(choose([-5, 3, 9]), 8)}
        assert expression.has(sp.zoo, sp.nan) or agrees(expression, point), (expression, point)


def test_names_are_data():
    names = ["PI", "I", "sin", "t0", "v1", "in", "x; 1 == 0", r"\theta_{1}", "u[0]", "</text>&\0"]
    symbols = [sp.Symbol(name) for name in names] + [sp.Dummy("x"), sp.Dummy("x")]
    report = icp.solve([sp.sin(own) - sp.sin(1) for own in symbols[:1]] + [
        own - at for at, own in enumerate(symbols[1:], 2)
    ], {symbols[0]: (0, sp.pi / 2)})  # fmt: skip
    (solution,) = report
    assert [solution[own].mid for own in symbols] == pytest.approx(range(1, 13))
    assert 9 in solution["u[0]"] and "x; 1 == 0" in str(report)
    texts = [own.strip() for own in ElementTree.fromstring(report.plot(*symbols[8:10])).itertext()]
    assert "u[0]" in texts and "</text>&" in texts
    assert "</text>&" not in report._repr_html_()
    assert report.plot(*symbols[10:]) != report.plot(symbols[10], symbols[10])


@pytest.mark.parametrize(
    "expression, words",
    [
        (sp.besselj(0, x), "no function `besselj`"),
        (sp.LambertW(x) - 1, "no function `LambertW`"),
        (sp.Function("sin")(x), "no function `sin`"),
        (sp.Integral(1 / (1 - t), (t, 0, x)) - 1, "no function `Integral`"),
        (sp.Derivative(sp.Integral(1 / t**2, (t, -1, x)) * x, x), "`Derivative`"),
        (sp.Symbol("k", zero=True) + x, "`zero=True` of `k`"),
        (sp.Symbol("k", complex=True) ** 2 + 1, "bound it by corners"),
        (x - sp.EulerGamma, "`EulerGamma`"),
        (x + sp.oo, "`oo`"),
        (x + math.nan, "`nan`"),
        (sp.erf(sp.I + x), r"in `erf\(x \+ I\)`"),
        (x**2 == 2, "sympy.Eq"),
        (sp.Symbol("k", even=True) - 3, "`even=True` of `k`"),
        (sp.Symbol("k", imaginary=True) - 3, "`imaginary=True` of `k`"),
        (sp.Interval(0, 1), "no equation"),
    ],
)
def test_what_we_lack_is_named(expression, words):
    with pytest.raises(icp.Error, match=words):
        icp.solve([expression])


def test_text_is_never_evaluated():
    with pytest.raises(TypeError, match="none of SymPy's"):
        icp.solve([x - 1, "__import__('os').abort()"])


def test_a_float_is_the_decimal_that_it_prints_as():
    assert roots(0.1 * n - 0.3, key=n) == [3]
    assert roots(sp.Float("0.1", 30) * n - sp.Float("0.7", 30), key=n) == [7]
    assert roots(x**2.0 - 4) == [-2, 2]


def test_assumptions_are_honoured():
    cases = {"positive": [2], "nonnegative": [0, 2], "negative": [-2], "nonzero": [-2, 2]}
    for assumption, expected in {**cases, "nonpositive": [-2, 0], "real": [-2, 0, 2]}.items():
        s = sp.Symbol("s", **{assumption: True})
        for bounds in (None, {s: (-9, 9)}):
            assert roots(s**3 - 4 * s, bounds, key=s) == expected, assumption
    assert roots((2 * n - 1) * (n - 3), key=n) == [3]


def test_the_assumptions_of_a_function_are_honoured():
    q = sp.Function("q", positive=True)(t)
    assert roots(q**2 - 4, {q: None}, key=q) == [2]
    with pytest.raises(TypeError, match="is no symbol"):
        icp.solve([sp.sin(x) - 1, x - 3], {sp.sin(x): (0, 1)})


def test_new_bounds_mean_what_they_would_have_at_first():
    s = sp.Symbol("s", positive=True)
    assert roots(icp.Model(s**2 - 4, {s: (1, 9)}), {s: (-9, 9)}, key=s) == [2]
    assert roots(icp.Model(x**2 - 4, {x: sp.Interval.open(0, 9)}), {"x": sp.Reals}) == [-2, 2]
    model = icp.Model([x**p - 4, y**2 - z], {x: (1, 9), y: (0, 9)}, values={z: 1, p: 1})
    model.set(p, 2)
    assert roots(model, {x: (-9, 9)}) == [-2, 2] and roots(model) == [2]
    tenth = Rational(1, 10)
    assert tenth in icp.optimize(icp.Model([], maximize=x), {x: (0, tenth)}).value


def test_a_namesake_with_other_assumptions_is_not_taken_for_another_unknown():
    with pytest.raises(icp.Error, match="several symbols called `x`"):
        icp.solve(x**2 - 2, {sp.Symbol("x", real=True): (0, 9)})


def test_bounds():
    for bounds in [(0, sp.oo), [0, math.inf], np.array([0, 9]), (sp.Rational(1, 3), sp.pi)]:
        assert roots(x**2 - 4, {x: bounds}) == [2]
    assert roots(x**3 - x, {x: sp.Interval.Lopen(0, 5)}) == [1]
    assert roots([x**2 - 4, y - 1], {x: (None, y)}) == [-2]
    with pytest.raises(icp.Error, match="in `x`: this domain is empty"):
        icp.solve(x, {x: (1, 0)})
    with pytest.raises(icp.Error, match="must be a pair"):
        icp.solve(x, {x: 1})
    with pytest.raises(icp.Error, match="`y` is not among the unknowns"):
        icp.solve(x - y, [x])


def test_logic():
    assert roots([x**3 - x, sp.Ne(x, 0)]) == [-1, 1]
    assert roots(Eq(x, 1) | Eq(x**2, 4)) == [-2, 1, 2]
    assert roots([x**3 - x, sp.Implies(x < 0.5, x < -0.5)]) == [-1, 1]
    assert roots([x**2 - 4, sp.Interval(0, sp.oo).as_relational(x)]) == [2]
    assert roots([x**2 - 4, sp.Contains(x, sp.Interval(-3, 0))]) == [-2]
    with pytest.warns(UserWarning, match="false already"):
        assert roots([x - 1, Eq(sp.Matrix([x, y]), 0)]) == []
    assert roots(sp.Piecewise((sp.sqrt(x), x > 0), (x + 3, True)) - 2) == [-1, 4]
    assert roots(sp.Piecewise((x**2, x > 0)) - 4) == [2]


def test_a_whole_exponent_takes_a_negative_base():
    assert roots([(-2) ** n + 8], {n: (0, 9)}, key=n) == [3]
    assert roots([x**n - 4, n - 2], {x: (-9, 9)}) == [-2, 2]
    model = icp.Model(x**p - 4, {x: (-99, 99)}, values={p: 2})
    assert roots(model) == [-2, 2]
    assert roots(model, values={p: 0.5}) == [16]


def test_an_exponent_that_varies_warns_if_the_base_may_be_negative():
    with pytest.warns(UserWarning, match="where `x` is negative") as caught:
        assert roots(x**x - 4) == [2]
    assert caught[0].filename == __file__
    with pytest.warns(UserWarning, match="the exponent `1/3`"):
        assert roots(sp.cbrt(x) + 2) == []
    assert roots(sp.real_root(x, 3) + 2) == [-8]
    assert roots(x**x - 4, {x: (0, None)}) == [2] == roots(2**x - 4)


def test_parameters():
    model = icp.Model(sp.tan(p) * x - 1, values={p: sp.pi / 4})
    assert model.parameters == [p] and roots(model) == [1]
    model.set("p", sp.atan(2))
    assert roots(model) == [0.5]
    with pytest.raises(icp.Error, match="supplied for `p`"):
        model.set(p, math.nan)
    with pytest.raises(icp.Error, match="no number"):
        model.set(p, y)


def test_a_parameter_keeps_to_its_assumptions():
    k = sp.Symbol("k", positive=True, integer=True)
    model = icp.Model(x**k + 8, values={k: 3})
    for value in (-1, 0, 2.5, (1, 3), 1j):
        with pytest.raises((icp.Error, TypeError), match="`k`"):
            model.set(k, value)
    assert roots(model) == [-2]


def test_complex_unknowns_have_corners_for_bounds():
    report = icp.solve(z**3 - 1, {z: (-2 - 2j, 2 + 2j)})
    expected = [complex(-0.5, -(0.75**0.5)), complex(-0.5, 0.75**0.5), 1]
    assert sorted((own[z].mid for own in report), key=lambda w: (round(w.real, 9), w.imag)) == (
        pytest.approx(expected)
    )
    assert sp.I in icp.solve(z - p, {z: (-2j, 2j + 1)}, values={p: np.complex64(1j)})[0][z]
    assert -1 in icp.solve(z**3 + 1, {z: (-2 + 0j, 2 + 0j)})[0][z].re
    with pytest.raises(icp.Error, match="put a number for its exponent `p`"):
        icp.Model((z + 1) ** p, {z: (-2j, 2j)}, values={p: 2})
    assert roots(sp.exp(sp.I * x) - sp.I, {x: (0, 3)}) == [math.pi / 2]


def test_other_kinds_of_unknown():
    q, u, m = sp.Function("q")(t), sp.IndexedBase("u"), sp.MatrixSymbol("m", 2, 1)
    assert roots([q**2 - 4, q.diff(t) - q], {q: (0, 9), q.diff(t): None}, key=q.diff(t)) == [2]
    assert roots([sp.Sum(u[n], (n, 0, 1)) - 3, u[0] - 1], key=u[1]) == [2]
    assert roots(Eq(sp.Matrix([[1, 1], [0, 2]]) * m, sp.Matrix([3, 4])), key=m[0, 0]) == [1]
    assert roots(sp.Derivative(x**3 - 3 * x, x)) == [-1, 1]


def test_a_shared_part_is_written_once():
    orbit = x
    for _ in range(40):
        orbit = sp.cos(orbit) / 2 + sp.sin(orbit) / 3
    assert roots(x - orbit, {x: (-2, 2)}) == [
        float(sp.nsolve(sp.cos(x) / 2 + sp.sin(x) / 3 - x, 1))
    ]


def test_a_shared_part_is_not_walked_again_for_a_power_or_a_message():
    orbit = x
    for _ in range(60):
        orbit = sp.Add(sp.cos(orbit, evaluate=False), sp.sin(orbit, evaluate=False), evaluate=False)
    icp.Model(sp.Pow(orbit, n, evaluate=False))
    with pytest.raises(icp.Error, match="no function `LambertW`"):
        icp.Model(sp.LambertW(orbit, evaluate=False))


def test_a_recurrence_may_be_deeper_than_pythons_stack():
    orbit = x
    for _ in range(sys.getrecursionlimit() // 2):
        orbit = sp.cos(orbit, evaluate=False)
        hash(orbit)
    assert roots(Eq(orbit, x, evaluate=False)) == [0.7390851332]


def test_rounded_data_take_a_tolerance():
    equations = [x + y - 1, x - y - 0.333333, x - 0.666667]
    assert not icp.solve(equations).solutions
    (solution,) = icp.solve(equations, within=1e-5)
    assert 2 / 3 in solution[x]
    with pytest.raises(icp.Error, match="inside logic"):
        icp.solve(Eq(x, 1) | Eq(x, 2), within=1e-5)


def test_objectives():
    optimum = icp.optimize([x**2 + y**2 <= 2], maximize=x + y, start={x: 1, y: 1})
    assert 2 in optimum.value and optimum.best[x].mid == pytest.approx(1, abs=1e-2)
    assert -1 in icp.optimize(bounds={x: (0, 7)}, minimize=sp.cos(x)).value
    with pytest.raises(icp.Error, match="a `minimize` or"):
        icp.optimize(sp.cos(x), {x: (0, 7)})
