"""Models of Pyomo's, in `icp.solve` and through `SolverFactory`."""

import math

import pyomo.environ as pyo
import pyomo.kernel as pmo
import pytest
from pyomo.opt import SolverStatus
from pyomo.opt import TerminationCondition as Ended
from test_ampl import can

import icp
import icp.pyomo

CAN = 6 * math.pi * (165 / math.pi) ** (2 / 3)


def solve(model, **keywords):
    return pyo.SolverFactory("icp").solve(model, **keywords)


def bounds(results):
    return results.problem.lower_bound, results.problem.upper_bound


def reactor():
    """A stirred tank with an exothermic reaction, which has three steady states."""
    m = pyo.ConcreteModel("stirred tank")
    m.conversion = pyo.Var(bounds=(0, 1))
    m.heat = pyo.Var(bounds=(0, 20))
    m.damkoehler = pyo.Param(initialize=0.04, mutable=True)
    m.mass = pyo.Constraint(
        expr=m.conversion == m.damkoehler * (1 - m.conversion) * pyo.exp(m.heat)
    )
    m.energy = pyo.Constraint(expr=m.heat == 8 * m.conversion)
    return m


def waves(size=30):
    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(size), bounds=(-9, 9))
    terms = (pyo.sin(m.x[i] * m.x[j] + i) for i in range(size) for j in range(i))
    m.waves = pyo.Objective(expr=sum(terms))
    return m


def test_every_steady_state_is_found_and_can_be_loaded():
    m, heats = reactor(), []
    report = icp.solve(m)
    assert report.complete and [own.status for own in report] == ["unique"] * 3
    assert str(report).startswith("StirredTank") and "conversion" in str(report)
    assert m.heat.value is None
    for solution in report:
        solution.load()
        assert m.heat.value in solution[m.heat] and not m.heat.stale
        assert m.mass() == pytest.approx(0, abs=1e-12)
        heats.append(round(m.heat.value, 3))
    assert len(set(heats)) == 3
    m.damkoehler = 0.2
    assert len(icp.solve(m).solutions) == 1


def test_variables_keep_their_own_names():
    m, keys = pyo.ConcreteModel(), ["a b", "a_b", "x\n1 == 0;", "<&>"]
    m.unit = pyo.Block()
    m.unit.flow = pyo.Var(keys + ["fixed"])
    m.unit.flow["fixed"].fix(10)
    m.count = pyo.Var(domain=pyo.Integers)
    m.rules = pyo.Constraint(
        range(4), rule=lambda m, at: m.unit.flow[keys[at]] == at + m.unit.flow["fixed"]
    )
    m.whole = pyo.Constraint(expr=m.count**3 == 27)
    report = icp.solve(m)
    (solution,) = report
    flows = {key: own.mid for key, own in solution[m.unit.flow].items()}
    assert flows == dict(zip(keys, [10, 11, 12, 13], strict=True))
    assert solution[m.unit.flow["a_b"].name] == solution[m.unit.flow["a_b"]]
    assert "unit.flow[a_b]" in str(report)
    assert "&lt;&amp;&gt;" in report.plot(m.count, m.unit.flow["<&>"])
    solution.load()
    assert repr(m.count.value) == "3"
    with pytest.raises(KeyError, match="may be fixed"):
        solution[m.unit.flow["fixed"]]


def test_more_variables_than_there_may_be_declarations():
    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(10_001), bounds=(0, None))
    m.each = pyo.Constraint(range(10_001), rule=lambda m, at: m.x[at] == at + 1)
    (solution,) = icp.solve(m)
    assert 10_001 in solution[m.x[10_000]] and 7 in solution["x[6]"]


def test_a_solution_outside_the_models_own_bounds_is_loaded_as_it_is():
    m = pyo.ConcreteModel()
    m.x = pyo.Var([1, 2], bounds=(0, 1))
    m.squares = pyo.Constraint([1, 2], rule=lambda m, at: m.x[at] ** 2 == 4)
    (solution,) = icp.solve(m, {m.x: (0, 9)})
    solution.load()
    assert m.x[2].value == pytest.approx(2)
    with pytest.raises(KeyError, match="no unknown"):
        solution[m.squares]


def test_optimize_takes_a_model():
    m = can()
    optimum = icp.optimize(m)
    optimum.best.load()
    assert optimum.value.mid == pytest.approx(CAN, rel=1e-5) == m.metal()


def test_only_pyomos_solutions_can_be_loaded():
    with pytest.raises(icp.Error, match="Pyomo"):
        icp.solve("var x in ..; x == 1;").solutions[0].load()


def test_both_bounds_are_filled_in():
    for sign, sense in [(1, pyo.minimize), (-1, pyo.maximize)]:
        m = can()
        m.metal.set_value(sign * m.metal.expr + 5)
        m.metal.sense = sense
        results = solve(m, options={"gap": "1e-9"})
        pyo.assert_optimal_termination(results)
        lower, upper = bounds(results)
        assert lower - 1e-12 <= sign * CAN + 5 <= upper + 1e-12 and upper - lower < 1e-6
        assert lower - 1e-12 <= m.metal() <= upper + 1e-12
        m.solutions.store_to(results)
        assert results.solution(0).variable["r"]["Value"] == m.r.value
        assert results.problem.sense == sense and results.problem.number_of_variables == 2


def test_a_limit_with_a_point(capsys):
    m = waves()
    results = solve(m, timelimit=2.5, tee=True)
    assert results.solver.termination_condition == Ended.maxTimeLimit
    lower, upper = bounds(results)
    assert -436 < lower < m.waves() <= upper + 1e-9 < 0
    printed = capsys.readouterr().out
    assert "nodes: the optimum lies in [" in printed and "stopped by the time limit" in printed
    assert solve(m, options={"node_limit": 1}).solver.termination_condition == Ended.maxEvaluations
    assert capsys.readouterr().out == ""


def test_a_limit_with_no_point():
    for load in (True, False):
        m = can()
        results = solve(m, timelimit=0, load_solutions=load)
        assert results.solver.termination_condition == Ended.noSolution
        assert "time limit" in results.solver.message
        assert (m.r.value, len(results.solution), bounds(results)[1]) == (None, 0, math.inf)
        m.solutions.load_from(results)


def test_a_point_can_be_loaded_later():
    m = can()
    results = solve(m, load_solutions=False)
    assert m.r.value is None and len(results.solution) == 1
    m.solutions.load_from(results)
    assert m.metal() == pytest.approx(CAN, rel=1e-5)


def test_starting_values_are_passed():
    m = pyo.ConcreteModel()
    m.x = pyo.Var(bounds=(0, 1000), initialize=713)
    m.well = pyo.Objective(expr=m.x / 1e4 - pyo.exp(-1e4 * (m.x - 713) ** 2))
    assert bounds(solve(m, options_string="node_limit=0", warmstart=True))[1] < -0.9


def test_infeasible_and_unbounded_models():
    m = can()
    m.small = pyo.Constraint(expr=m.r + m.h <= 5)
    results = solve(m)
    assert results.solver.termination_condition == Ended.infeasible
    assert bounds(results) == (math.inf, math.inf) and m.r.value is None

    m = can()
    m.k = pyo.Var(initialize=2)
    m.k.fix()
    m.constant = pyo.Constraint(expr=m.k <= 1)
    assert solve(m).solver.termination_condition == Ended.infeasible

    m = pyo.ConcreteModel()
    m.x = pyo.Var()
    m.cube = pyo.Objective(expr=m.x**3)
    assert solve(m).solver.termination_condition == Ended.unbounded


def test_an_unproved_point_is_not_called_feasible():
    m = pyo.ConcreteModel()
    m.x = pyo.Var(bounds=(0, 1))
    m.touch = pyo.Constraint(expr=pyo.sin(7 * m.x) + pyo.cos(7 * m.x) ** 4 / 9 == 1)
    m.cost = pyo.Objective(expr=m.x)
    solver = solve(m).solver
    assert (solver.termination_condition, solver.status) == (Ended.other, SolverStatus.warning)
    assert "NOT proved" in solver.message


def test_no_objective_points_to_every_solution():
    m = reactor()
    assert "`icp.solve` finds all" in solve(m).solver.message
    assert m.mass() == pytest.approx(0, abs=1e-9)


def test_scaling_and_bounds_do_not_move_the_point():
    m = can()
    m.scaling_factor = pyo.Suffix(direction=pyo.Suffix.EXPORT)
    m.scaling_factor[m.r] = m.scaling_factor[m.metal] = 100
    m.tenth = pyo.Var(bounds=(0.1, 0.1))
    m.used = pyo.Constraint(expr=m.tenth <= m.r)
    assert bounds(solve(m)) == pytest.approx((CAN, CAN), rel=1e-5)
    assert m.tenth.value == 0.1 and m.r.value == pytest.approx(3.745, abs=0.01)


def test_a_block_and_a_kernel_model():
    m = pyo.ConcreteModel()
    m.part = can()
    assert bounds(solve(m.part))[1] == pytest.approx(CAN, rel=1e-5)
    k = pmo.block()
    k.x = pmo.variable(lb=0, ub=7)
    k.cost = pmo.objective(pmo.cos(k.x))
    solve(k)
    assert k.x.value == pytest.approx(math.pi, abs=1e-2)


def test_the_solver_behaves_as_pyomos_do(tmp_path):
    with pyo.SolverFactory("icp", options={"node_limit": 0}) as solver:
        assert solver.available() and solver.version()[:3] == (0, 1, 0)
        assert solver.solve(can()).solver.termination_condition == Ended.noSolution
        solver.options["node_limit"] = 1e6
        results = solver.solve(can(), logfile=str(tmp_path / "log"), symbolic_solver_labels=True)
    assert "the global minimum lies in" in (tmp_path / "log").read_text()
    assert "Lower bound" in str(results)


def test_what_is_refused_is_named():
    with pytest.raises(icp.Error, match="unknown option `max_iter`"):
        solve(can(), options={"max_iter": 5})
    with pytest.raises(TypeError, match="no keyword `gap`"):
        solve(can(), gap=0.1)
    with pytest.raises(icp.Error, match="create_instance"):
        icp.solve(pyo.AbstractModel())
    with pytest.raises(icp.Error, match="no free variable"):
        icp.solve(pyo.ConcreteModel())
    m = can()
    m.height = pyo.Objective(expr=m.h)
    with pytest.raises(icp.Error, match="several active objectives"):
        solve(m)
    m = can()
    m.bessel = pyo.ExternalFunction(library="absent.so", function="bessel_j0")
    m.wave = pyo.Constraint(expr=m.bessel(m.r) <= 0)
    with pytest.raises(icp.Error, match="bessel_j0"):
        icp.solve(m)
