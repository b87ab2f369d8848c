"""The calls that start a search."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, TypeVar

from . import _native
from ._interval import Interval
from ._model import Model, Values, refuse_sympy_keywords
from ._results import Optimum, Report

if TYPE_CHECKING:
    from ._native import Bounds

_Result = TypeVar("_Result", Report, Optimum)


@dataclass(frozen=True, slots=True)
class Progress:
    """The state of a running search."""

    explored: float
    """The share of the search that is finished, from 0 to 1. It need not rise evenly with time."""
    nodes: int
    solutions: int
    """The boxes found."""
    value: Interval | None
    """In an optimisation, what is known to hold the optimum."""
    seconds: float
    finished: bool
    """Whether this is the last call."""


def _observer(callback: Callable[[Progress], object]) -> Callable[..., object]:
    def observe(
        explored: float, nodes: int, boxes: int, value: Bounds | None, seconds: float, last: bool
    ) -> object:
        return callback(Progress(explored, nodes, boxes, value and Interval(*value), seconds, last))

    return observe


def _model(problem: Any, bounds: Any, values: Values | None, **keywords: Any) -> Model:
    if not isinstance(problem, Model):
        return Model(problem, bounds, values=values, **keywords)
    refuse_sympy_keywords(**keywords)
    if bounds is None and values is None:
        return problem
    model = problem.copy()
    model._change(bounds, values)
    return model


def _unless_raised(result: _Result, raised: BaseException | None) -> _Result:
    if raised is None:
        return result
    vars(raised).setdefault("result", result)
    raise raised


def solve(
    problem: Any,
    bounds: Any = None,
    *,
    values: Values | None = None,
    within: Any = None,
    precision: float | None = None,
    relative_precision: float | None = None,
    propagation: Literal["auto", "bc-phi", "bc3"] | None = None,
    threads: int | None = None,
    time_limit: float | None = None,
    node_limit: float | None = None,
    solution_limit: float | None = None,
    box_limit: float | None = None,
    stall_limit: float | None = None,
    resume: Report | None = None,
    progress: Callable[[Progress], object] | None = None,
) -> Report:
    """Finds all the solutions of a `Model`, or of anything that makes one.

    `bounds`, `values` and `within` are as for `Model`, and hold for this call alone. The keywords
    from `precision` to `stall_limit` are the command's options. Reaching a limit is no error, and
    `resume` goes on from such a report. `progress` is called at most twenty times a second.

    Ctrl-C, or an exception in `progress`, stops the search. The exception's `result` is then the
    report so far.
    """
    model = _model(problem, bounds, values, within=within)
    settings: dict[str, object] = {
        "precision": precision,
        "relative_precision": relative_precision,
        "propagation": propagation,
        "threads": threads,
        "time_limit": time_limit,
        "node_limit": node_limit,
        "solution_limit": solution_limit,
        "box_limit": box_limit,
        "stall_limit": stall_limit,
        "progress": None if progress is None else _observer(progress),
    }
    if not (resume is None or isinstance(resume, Report)):
        raise TypeError("`resume` is a report from `icp.solve`")
    earlier = None if resume is None else resume._native
    report, raised = _native.solve(model._native, model._domains, earlier, settings)
    return _unless_raised(Report(report, model), raised)


def optimize(
    problem: Any = (),
    bounds: Any = None,
    *,
    values: Values | None = None,
    minimize: Any = None,
    maximize: Any = None,
    start: Values | None = None,
    gap: float | None = None,
    absolute_gap: float | None = None,
    equality_tolerance: float | None = None,
    all_optimizers: bool = False,
    precision: float | None = None,
    threads: int | None = None,
    time_limit: float | None = None,
    node_limit: float | None = None,
    resume: Optimum | None = None,
    progress: Callable[[Progress], object] | None = None,
) -> Optimum:
    """Encloses the global optimum of a `Model`, or of anything that makes one.

    `minimize` or `maximize` is the objective over SymPy's equations, and `start` is a guess at some
    of the variables. The keywords from `gap` to `node_limit` are the command's options, and the
    rest are as for `solve`.
    """
    model = _model(problem, bounds, values, minimize=minimize, maximize=maximize)
    settings: dict[str, object] = {
        "gap": gap,
        "absolute_gap": absolute_gap,
        "equality_tolerance": equality_tolerance,
        "all_optimizers": all_optimizers,
        "precision": precision,
        "threads": threads,
        "time_limit": time_limit,
        "node_limit": node_limit,
        "progress": None if progress is None else _observer(progress),
    }
    if not (resume is None or isinstance(resume, Optimum)):
        raise TypeError("`resume` is an optimum from `icp.optimize`")
    guess = [] if start is None else list(model._guess(start))
    earlier = None if resume is None else resume._native
    optimum, raised = _native.optimize(model._native, model._domains, guess, earlier, settings)
    return _unless_raised(Optimum(optimum, model), raised)
