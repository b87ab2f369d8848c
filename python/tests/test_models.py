"""Text, files and values."""

import copy
import math
import pickle
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import icp

SQUARE = "param area; const N = 1; var side in 0..; side^2 == N * area;"


def only(problem, key, **keywords):
    report = icp.solve(problem, **keywords)
    assert report.complete
    (solution,) = report
    assert solution.status == "unique"
    return solution[key]


def test_a_model_is_solved_for_each_value():
    model = icp.Model(SQUARE, values={"N": 3})
    assert (model.variables, model.parameters) == (["side"], ["area"])
    for area, side in [(12, 6), (3.0, 3), (np.float32(0.75), 1.5), ("1/3", 1), (np.int64(27), 9)]:
        model.set("area", area)
        found = only(model, "side")
        assert found.inf <= side <= found.sup and found.width < 1e-12
        assert found.mid == float(found) == pytest.approx(side)


@pytest.mark.parametrize(
    "pair", [(1, 4), [1.0, 4.0], np.array([1, 4]), icp.Interval(1, 4), "1..=4", (Fraction(1), "4")]
)
def test_a_pair_is_the_bounds_of_a_parameter(pair):
    model = icp.Model(SQUARE)
    model.set("area", pair)
    for given in (model, icp.Model(SQUARE, values={"area": pair})):
        assert tuple(only(given, "side", precision=1)) == pytest.approx((1, 2), abs=0.5)
        assert given._native.values() == [(1, 4)]


def test_a_pair_is_the_entries_of_an_array_of_two():
    for head in ("param w[2]", "const w[]"):
        x = only(f"{head}; var x[2] in ..; x == w;", "x", values={"w": (1, 4)})
        assert [entry.mid for entry in x] == [1, 4]


def test_arrays_keep_their_shape_in_any_layout():
    matrix = np.arange(6.0).reshape(3, 2).T
    for head in ("param A[2][3]", "const A = 0"):
        for value in (matrix, matrix.astype(int), matrix.astype(">f4"), matrix.tolist()):
            text = f"{head}; var u[2][3] in ..; u == A;"
            assert np.array(only(text, "u", values={"A": value}), float).tolist() == matrix.tolist()


def test_one_entry_or_all_can_be_set():
    model = icp.Model("param w[2][2]; var u[2][2] in ..; u == w;")
    model.set("w", 7)
    model.set("w[1]", [1, 2])
    model.set("w[0][1]", 3)
    (solution,) = icp.solve(model)
    assert solution.midpoint() == {"u": [[7, 3], [1, 2]]}
    assert solution["u[1]"] == [solution["u[1][0]"], solution["u[1][1]"]] == solution["u"][1]


@pytest.mark.parametrize("head", ["const c = 0", "param c"])
@pytest.mark.parametrize(
    "value", [0.1, 5e-324, Fraction(1, 3), Decimal("0.1"), 2**70 + 1, -2, np.longdouble(1) / 3]
)
def test_a_number_keeps_its_exact_value(head, value):
    x = only(f"{head}; var x in ..; x == c;", "x", values={"c": value})
    assert Fraction(*value.as_integer_ratio()) in x
    assert np.float32(0.1) not in icp.Interval(0.1, 0.1)
    assert x.width <= 8 * math.ulp(value)


def test_a_float_is_not_the_decimal_that_it_prints_as():
    text = "const c = 0; const d[]; var x[2] in ..; x == 1e20 * [c - 0.1, d[0] - 0.1];"
    excess = float(10**20 * (Fraction(0.1) - Fraction(1, 10)))
    for d in ([0.1], [0.1, Fraction(1, 3)]):
        x = only(text, "x", values={"c": 0.1, "d": d})
        assert [entry.mid for entry in x] == pytest.approx([excess] * 2)
    assert [entry.mid for entry in only(text, "x", values={"c": "0.1", "d": "[0.1]"})] == [0, 0]


def test_values_are_not_pasted_into_the_source():
    assert -4 in only("const c = 0; var x in ..; x == -c^2;", "x", values={"c": -2})
    assert 6 in only("const c = 0; var x in ..; x == 2 * c;", "x", values={"c": "1 + 2"})
    for head in ("const c = 0", "param c"):
        with pytest.raises(icp.Error, match="supplied for `c`"):
            icp.Model(f"{head}; var x in ..; x == c;", values={"c": "1; var y in .."})
    with pytest.raises(TypeError, match="no real number"):
        icp.Model("const c[]; var x in ..; x == c[1];", values={"c": ["1, 2", "3"]})
    assert 0.5 in only("const c[]; var x in ..; x == c[1];", "x", values={"c": ["1", "0.5"]})


def test_complex_numbers():
    # The model's own `I` must not take the place of the imaginary unit.
    model = icp.Model("const I = 5; param s: complex; var z: complex in ..; z^2 == s;")
    for value in (2j, "2 * I", np.complex64(2j)):
        model.set("s", value)
        roots = [solution["z"] for solution in icp.solve(model)]
        assert [complex(z) for z in roots] == pytest.approx([-1 - 1j, 1 + 1j])
    (solution,) = icp.solve(model, {"z": (0j, None)})
    assert 1 + 1j in solution["z"] and solution["z.im"] == solution["z"].im
    with pytest.raises(icp.Error, match="corners"):
        model.set("s", (1, 2))
    with pytest.raises(icp.Error, match="only a `param`"):
        icp.Model("const s = 0; var x in ..; x == s;", values={"s": 1j})


@pytest.mark.parametrize(
    "name, value, words",
    [
        ("w", [1, 2], "it has 3 entries, and 2 were given"),
        ("w", [1, 2, math.nan], r"`w\[2\]`: nan holds no real number"),
        ("w", [1, 2, (2, 1)], "holds no real number"),
        ("w", math.inf, "holds no real number"),
        ("w", [1, 2, [1, 2, 3]], "a number or a pair"),
        ("w", "7 // 2", "would start a comment"),
        ("w", "sin", "supplied for `w`"),
        ("v", 1, "there is no parameter `v`: the system has `w"),
        ("w", None, "None is no real number"),
        ("w", np.ma.array([1, 2, 3], mask=[0, 0, 1]), "None is no real number"),
        ("w", 1j, "no real number"),
    ],
)
def test_a_bad_value_is_named_and_changes_nothing(name, value, words):
    model = icp.Model("param w[3]; var x in ..; x == w[0];", values={"w": 5})
    with pytest.raises((icp.Error, TypeError), match=words):
        model.set(name, value)
    assert 5 in only(model, "x")


@pytest.mark.parametrize(
    "value, words",
    [([[1, 2], [3]], "differ in length"), ([1, math.nan], "entry 1 is NaN"), ([], "at least 1")],
)
def test_bad_data_are_named(value, words):
    with pytest.raises(icp.Error, match=words):
        icp.Model("const t[]; var x in ..; x == t[0];", values={"t": value})


def test_mistakes_have_our_messages(tmp_path):
    with pytest.raises(icp.Error, match=r"(?s)did you mean `speed`\?.*model:2:5"):
        icp.Model("var speed in 0..=1;\n2 * sped == 1;")
    with pytest.raises(icp.Error, match=r'model.set\("area", value\)'):
        icp.solve(SQUARE)
    with pytest.raises(icp.Error, match="did you mean `area`"):
        icp.Model(SQUARE, values={"aera": 1})
    with pytest.raises(icp.Error, match="nothing to optimise"):
        icp.optimize(SQUARE, values={"area": 1})
    with pytest.raises(icp.Error, match="goes with SymPy"):
        icp.optimize(SQUARE, minimize="side")
    with pytest.raises(KeyError, match="the system has `side`"):
        only(SQUARE, "width", values={"area": 1})
    with pytest.raises(FileNotFoundError):
        icp.Model.open(tmp_path / "absent.icp")
    with pytest.raises(OSError, match="absent.csv"):
        icp.Model("const t[]; var x in ..; x == t[0];", data=tmp_path / "absent.csv")
    with pytest.raises(icp.Error, match="Model.open"):
        icp.Model("absent.icp")
    with pytest.raises(TypeError, match="a problem is text"):
        icp.solve(lambda x: x - 1)


def test_a_mistake_in_the_text_is_not_hidden_by_the_values():
    with pytest.raises(icp.Error, match="expected"):
        icp.Model("param p; var x in ..; x == p +;", values={"p": (1, None)})


def test_files_in_each_language(tmp_path):
    arm = Path(__file__).parents[2] / "examples" / "arm.icp"
    assert len(icp.solve(arm, values={"px": 0.5, "py": 0.6}).solutions) == 2

    path = tmp_path / "root.bch"
    path.write_text("Constants c=2; Variables x in [0,9]; Constraints x^2=c; end", "utf-16")
    model = icp.Model.open(str(path), values={"c": 6.25})
    assert model.name == "Root" and 2.5 in only(model, "x")

    text = "Variables x in [0,9]; Constraints x^2==9;"
    assert 3 in only(icp.Model(text, language="realpaver"), "x")
    with pytest.raises(icp.Error, match='give one of "icp"'):
        icp.Model(text, language="gams")


def test_warnings_point_at_the_caller():
    with pytest.warns(UserWarning, match="comma") as caught:
        icp.solve("const c = [2,5, 1,5]; var x in ..; x == c[0];")
    assert caught[0].filename == __file__


def test_a_fit_to_arrays_or_to_a_table(tmp_path):
    fit = """
        const time_s[]; const level[];
        var rate in 0..=9;
        minimize sum(i in 0..len(level), (exp(-rate * time_s[i]) - level[i])^2);
    """
    time = np.linspace(0, 3, 500)
    level = np.exp(-0.7 * time)
    table = tmp_path / "decay.csv"
    np.savetxt(table, np.c_[time, level], delimiter=";", header="Time (s);Level", comments="")
    for keywords in ({"values": {"time_s": time, "level": level}}, {"data": table}):
        optimum = icp.optimize(icp.Model(fit, **keywords))
        assert optimum.best["rate"].mid == pytest.approx(0.7, abs=1e-4)


def test_bounds_and_values_hold_for_one_call():
    model = icp.Model("param c; var x in ..; x^2 == c;", values={"c": 4})
    assert -3 in only(model, "x", bounds={"x": (None, 0)}, values={"c": 9})
    assert [solution["x"].mid for solution in icp.solve(model)] == pytest.approx([-2, 2])


def test_one_pair_bounds_every_entry():
    text = "var x[2] in -9..=9; x[0]^2 + x[1]^2 == 2; x[0] == x[1];"
    assert [own.mid for own in only(text, "x", bounds={"x": (0, 9)})] == pytest.approx([1, 1])
    assert -1 in only(text, "x[0]", bounds={"x[1]": np.array([-9, 0])})


@pytest.mark.parametrize(
    "bounds", [(0, "PI"), (Fraction(1, 10), 1), (2**53 + 1, None), "0..=1", 1, ([0, 0], [1, 1])]
)
def test_bounds_that_would_be_rounded_or_misread_are_refused(bounds):
    with pytest.raises(icp.Error, match="one pair of floats"):
        icp.optimize("var x[2] in ..; maximize x[0];", {"x": bounds})


def test_copies_have_their_own_parameters():
    model = icp.Model(SQUARE, values={"area": 4})
    for other in (model.copy(), copy.copy(model), copy.deepcopy(model)):
        other.set("area", 9)
        assert 3 in only(other, "side") and 2 in only(model, "side")
    with pytest.raises(TypeError, match="cannot be pickled"):
        pickle.dumps(model)
    found = dict(icp.solve(model).solutions[0])
    assert pickle.loads(pickle.dumps(found)) == found
