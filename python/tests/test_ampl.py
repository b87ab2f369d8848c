"""The command as a solver of Pyomo's, through AMPL's protocol."""

import math
import os
import re
import time
import unittest
from unittest import mock

import pyomo.environ as pyo
from pyomo.common.errors import ApplicationError
from pyomo.common.log import LoggingIntercept
from pyomo.common.tee import capture_output
from pyomo.opt import TerminationCondition as Ended


def solve(model, options=None, **keywords):
    return pyo.SolverFactory("asl:icp").solve(model, options=options or {}, **keywords).solver


def enclosure(result):
    found = re.search(r"lies in \[(\S+), (\S+)\]|mum is (\S+)\.", result.message)
    assert found, result.message
    return [float(end or found[3]) for end in found.group(1, 2)]


def can():
    m = pyo.ConcreteModel()
    m.r = pyo.Var(bounds=(0.1, 20))
    m.h = pyo.Var(bounds=(0.1, 50))
    m.metal = pyo.Objective(expr=2 * math.pi * m.r * (m.r + m.h))
    m.volume = pyo.Constraint(expr=math.pi * m.r**2 * m.h == 330)
    return m


class Pyomo(unittest.TestCase):
    def assert_optimum(self, result, value):
        self.assertEqual(result.termination_condition, Ended.optimal, result.message)
        lower, upper = enclosure(result)
        slack = 1e-12 * max(1, abs(value))
        self.assertTrue(lower - slack <= value <= upper + slack, result.message)

    def assert_refused(self, model, words, **keywords):
        with LoggingIntercept() as log, self.assertRaises(ApplicationError):
            solve(model, **keywords)
        self.assertIn(words, log.getvalue())

    def test_it_is_available(self):
        self.assertTrue(pyo.SolverFactory("asl:icp").available())

    def test_an_optimum(self):
        m, r = can(), (165 / math.pi) ** (1 / 3)
        self.assert_optimum(solve(m, {"gap": 1e-8, "threads": 1}), 6 * math.pi * r**2)
        self.assertAlmostEqual(m.r.value, r, delta=1e-3)
        self.assertAlmostEqual(pyo.value(m.volume.body), 330, delta=1e-9)

    def test_an_infeasible_model(self):
        m = can()
        m.small = pyo.Constraint(expr=m.r + m.h <= 5)
        self.assertEqual(solve(m, load_solutions=False).termination_condition, Ended.infeasible)

    def test_an_unbounded_model(self):
        m = pyo.ConcreteModel()
        m.x = pyo.Var()
        m.cube = pyo.Objective(expr=m.x**3)
        self.assertEqual(solve(m, load_solutions=False).termination_condition, Ended.unbounded)

    def test_integers_in_each_block_of_variables(self):
        m = pyo.ConcreteModel()
        uses = ["both", "constraint", "objective", "linear"]
        m.n = pyo.Var(uses, domain=pyo.Integers, bounds=(0, 9))
        m.x = pyo.Var(uses, bounds=(0, 9))
        m.on = pyo.Var(domain=pyo.Binary)
        m.limits = pyo.ConstraintList()
        gain = 3 * m.on
        for v in (m.n, m.x):
            m.limits.add(v["both"] ** 2 <= 1.5**2)
            m.limits.add(v["constraint"] ** 2 <= 2.5**2)
            m.limits.add(v["objective"] <= 3.5)
            m.limits.add(v["linear"] <= 4.5)
            gain += v["both"] ** 2 + v["constraint"] + v["objective"] ** 2 + v["linear"]
        m.gain = pyo.Objective(expr=gain, sense=pyo.maximize)
        self.assert_optimum(solve(m), 3 + 16 + 21.5)
        self.assertEqual([n.value for n in m.n.values()] + [m.on.value], [1, 2, 3, 4, 1])
        for x, expected in zip(m.x.values(), [1.5, 2.5, 3.5, 4.5], strict=True):
            self.assertAlmostEqual(x.value, expected, delta=1e-3)

    def test_a_time_limit_keeps_the_best_point(self):
        m = pyo.ConcreteModel()
        m.x = pyo.Var(range(30), bounds=(-9, 9))
        waves = (pyo.sin(m.x[i] * m.x[j] + i) for i in range(30) for j in range(i))
        m.waves = pyo.Objective(expr=sum(waves))
        start = time.monotonic()
        with capture_output() as log:
            result = solve(m, {"time_limit": 3}, tee=True)
        self.assertIn("nodes: the optimum lies in", log.getvalue())
        self.assertLess(time.monotonic() - start, 30)
        self.assertEqual((result.termination_condition, result.id), (Ended.maxIterations, 400))
        lower, upper = enclosure(result)
        self.assertTrue(lower <= pyo.value(m.waves) <= upper + 1e-9)

    def test_named_expressions_and_labels(self):
        m = pyo.ConcreteModel()
        m.x = pyo.Var(["a b", "c"], bounds=(-3, 3))
        x, y = m.x.values()
        m.inner = pyo.Expression(expr=x**2 + 2 * y + 1)
        m.outer = pyo.Expression(expr=pyo.exp(m.inner) + m.inner)
        m.band = pyo.Constraint(expr=pyo.inequality(1, m.inner, 2))
        m.cost = pyo.Objective(expr=m.outer + (x + 2) ** 2)
        for labels in (False, True):
            self.assert_optimum(solve(m, symbolic_solver_labels=labels), math.e + 1)
            self.assertAlmostEqual(y.value, -2, delta=1e-2)

    def test_each_function_has_the_value_that_pyomo_gives_it(self):
        names = "log log10 exp sqrt sin cos tan asin acos atan sinh cosh tanh asinh atanh"
        functions = [getattr(pyo, name) for name in names.split()] + [
            lambda x: pyo.acosh(x + 1),
            lambda x: abs(x - 1),
            lambda x: pyo.floor(9 * x) + 10 * pyo.ceil(9 * x),
            lambda x: pyo.Expr_if(IF=x <= 0.5, THEN=2 * x, ELSE=x),
            lambda x: (x - 1) ** 3 + (x - 1) ** -2.0 + x**0.3 + 2**x + x**x,
            lambda x: 1 / (x - (2 - x) / -(x * x)) - -(x**2),
        ]
        for function in functions:
            m = pyo.ConcreteModel()
            m.x = pyo.Var(bounds=(0.3, 0.3))
            m.value = pyo.Objective(expr=function(m.x))
            self.assert_optimum(solve(m), pyo.value(function(0.3)))
            self.assertEqual(m.x.value, 0.3)

    def test_no_objective(self):
        m = can()
        m.metal.deactivate()
        self.assert_optimum(solve(m), 0)
        self.assertAlmostEqual(pyo.value(m.volume.body), 330, delta=1e-9)

    def test_a_good_point_is_not_overwritten(self):
        m = pyo.ConcreteModel()
        m.x = pyo.Var(bounds=(0, 1000), initialize=713)
        m.well = pyo.Objective(expr=m.x / 1e4 - pyo.exp(-1e4 * (m.x - 713) ** 2))
        solve(m, {"node_limit": 0})
        self.assertAlmostEqual(m.x.value, 713, delta=1e-3)

    def test_options_from_the_environment(self):
        with mock.patch.dict(os.environ, ICP_OPTIONS="node_limit=0"):
            self.assertEqual(solve(can(), {"gap": 1e-3}, load_solutions=False).id, 470)

    def test_advice_is_not_hidden_by_an_exception(self):
        m = pyo.ConcreteModel()
        m.x = pyo.Var(bounds=(0, 1))
        m.touch = pyo.Constraint(expr=pyo.sin(7 * m.x) + pyo.cos(7 * m.x) ** 4 / 9 == 1)
        m.cost = pyo.Objective(expr=m.x)
        result = solve(m)
        self.assertEqual(result.id, 410)
        self.assertAlmostEqual(m.x.value, math.pi / 14, delta=1e-4)
        self.assertIn("equality_tolerance", result.message)

    def test_what_is_refused_is_named(self):
        self.assert_refused(can(), "unknown option `max_iter`", options={"max_iter": 5})
        m = can()
        m.bessel = pyo.ExternalFunction(library="absent.so", function="bessel_j0")
        m.wave = pyo.Constraint(expr=m.bessel(m.r) <= 0)
        self.assert_refused(m, "bessel_j0")
        m = can()
        m.x = pyo.Var([1, 2], bounds=(0, 1))
        m.some = pyo.Constraint(expr=m.x[1] + m.x[2] >= 1)
        m.one = pyo.SOSConstraint(var=m.x, sos=1)
        self.assert_refused(m, "SOS")
