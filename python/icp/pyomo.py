"""Importing this gives Pyomo the solver `SolverFactory("icp")`, which runs in the same process."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, cast

from pyomo.core.expr.symbol_map import SymbolMap
from pyomo.opt import (
    OptSolver,
    Solution,
    SolutionStatus,
    SolverFactory,
    SolverResults,
    SolverStatus,
)
from pyomo.opt import TerminationCondition as Ended

from . import Error, Model, Optimum, Progress, __version__, optimize
from ._pyomo import Variables, value_of

__all__: list[str] = []

_OPTIONS = ("gap", "absolute_gap", "equality_tolerance", "time_limit", "node_limit", "threads")

# Pyomo's callers pass these to any solver. Starting values are always used, and no file is written.
_IGNORED = ("warmstart", "symbolic_solver_labels", "keepfiles", "report_timing", "suffixes")

# By the `solve_result_num` that the command would give, which `docs/ampl.md` lists.
_ENDS = {
    0: (Ended.optimal, SolverStatus.ok, SolutionStatus.optimal),
    1: (Ended.optimal, SolverStatus.ok, SolutionStatus.optimal),
    200: (Ended.infeasible, SolverStatus.warning, None),
    300: (Ended.unbounded, SolverStatus.warning, SolutionStatus.unbounded),
    400: (Ended.feasible, SolverStatus.ok, SolutionStatus.feasible),
    410: (Ended.other, SolverStatus.warning, SolutionStatus.unsure),
    470: (Ended.noSolution, SolverStatus.warning, None),
    480: (Ended.noSolution, SolverStatus.warning, None),
}
_LIMITS = {"time": Ended.maxTimeLimit, "nodes": Ended.maxEvaluations}

_PROGRESS_SECONDS = 1


def _reporter(say: Callable[[str], None]) -> Callable[[Progress], None]:
    due: float = _PROGRESS_SECONDS

    def report(progress: Progress) -> None:
        nonlocal due
        if progress.seconds >= due and not progress.finished:
            due = progress.seconds + _PROGRESS_SECONDS
            seconds, nodes = progress.seconds, progress.nodes
            say(f"{seconds:.0f} s, {nodes} nodes: the optimum lies in {progress.value}")

    return report


def _results(model: Model, variables: Variables, optimum: Optimum) -> tuple[Any, list[float]]:
    """Pyomo's record of an optimisation, and the point for the model if there is one."""
    code, message, point = optimum._native.answer(model._native)
    written, results = variables.written, SolverResults()
    problem, solver = results.problem, results.solver
    problem.name = model.name
    problem.number_of_variables = len(written.variables)
    problem.number_of_constraints = len(written.constraints)
    problem.number_of_objectives = len(written.objectives)
    if written.objectives:
        problem.sense = written.objectives[0].sense
    else:
        message += "\nThere is no objective, so any feasible point serves. `icp.solve` finds all."
    # The least of no values is infinite, and so is the greatest.
    nothing = -math.inf if problem.sense == -1 else math.inf
    value = optimum.value
    problem.lower_bound, problem.upper_bound = (nothing, nothing) if value.empty else value

    ended, solver.status, status = _ENDS[code]
    if ended == Ended.feasible:
        ended = _LIMITS.get(optimum.limit or "", ended)
    solver.name, solver.id, solver.message = f"icp {__version__}", code, message
    solver.termination_condition, solver.termination_message = ended, message
    solver.wallclock_time = solver.time = optimum.seconds
    solver.statistics.branch_and_bound.number_of_created_subproblems = optimum.nodes
    if point:
        solution, results._smap = Solution(), SymbolMap()
        solution.status, solution.gap = status, value.width
        for name, variable, own in zip(model.variables, written.variables, point, strict=True):
            results._smap.addSymbol(variable, name)
            solution.variable[name] = {"Value": value_of(variable, (own, own))}
        results.solution.insert(solution)
    return results, point


class _Solver(OptSolver):  # type: ignore[misc]
    def __init__(self, **keywords: Any) -> None:
        super().__init__(**{"type": "icp", **keywords})
        for capability in ("linear", "integer", "quadratic_objective", "quadratic_constraint"):
            self._capabilities[capability] = True

    def warm_start_capable(self) -> bool:
        return True

    def _get_version(self) -> tuple[int, ...]:
        return (*map(int, __version__.partition("-")[0].split(".")), 0)

    def solve(
        self,
        model: Any,
        *,
        tee: bool = False,
        timelimit: float | None = None,
        load_solutions: bool = True,
        logfile: str | None = None,
        options: dict[str, Any] | None = None,
        options_string: str = "",
        **others: object,
    ) -> Any:
        """Encloses the global optimum. A limit is no error, and loses nothing."""
        if unknown := [name for name in others if name not in _IGNORED]:
            raise TypeError(f"`solve` has no keyword `{unknown[0]}`: is it one of the `options`?")
        settings = {
            **self.options,
            **(options or {}),
            **self._options_string_to_dict(options_string),
        }
        if unknown := [name for name in settings if name not in _OPTIONS]:
            raise Error(f"unknown option `{unknown[0]}`: the options are {', '.join(_OPTIONS)}")
        # Other solvers get their options as text, so users write them either way.
        settings = {
            key: float(own) if isinstance(own, str) else own for key, own in settings.items()
        }
        if timelimit is not None:
            settings["time_limit"] = timelimit

        def say(line: str) -> None:
            if tee:
                print(line, flush=True)
            if logfile is not None:
                with open(logfile, "a", encoding="utf-8") as log:
                    print(line, file=log)

        if logfile is not None:
            open(logfile, "w").close()
        loaded = Model(model)
        variables = cast(Variables, loaded._origin)
        sizes = len(variables.written.variables), len(variables.written.constraints)
        say("icp {}: variables {}, constraints {}".format(__version__, *sizes))
        optimum = optimize(loaded, progress=_reporter(say), **settings)
        say(str(optimum))
        results, point = _results(loaded, variables, optimum)
        if load_solutions and point:
            # Only a whole model keeps a record of its solutions.
            if hasattr(model, "solutions"):
                model.solutions.load_from(results)
            else:
                variables.load([(own, own) for own in point])
            results.solution.clear()
        return results


SolverFactory.register("icp", doc="Global optima with proof, by interval arithmetic")(_Solver)
