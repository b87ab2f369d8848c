"""Finds all solutions of nonlinear equations and inequalities, and global optima, with proof.

>>> import icp
>>> report = icp.solve("var x in ..; x^2 == 2;")
>>> [round(solution["x"].mid, 6) for solution in report]
[-1.414214, 1.414214]

A problem may also be a model file, SymPy's equations or a model of Pyomo's: see `Model`.
"""

from ._interval import Complex, Interval
from ._model import Model
from ._native import VERSION, Error, InternalError
from ._results import Optimum, Report, Solution
from ._search import Progress, optimize, solve

__version__ = VERSION

__all__ = [
    "Complex",
    "Error",
    "InternalError",
    "Interval",
    "Model",
    "Optimum",
    "Progress",
    "Report",
    "Solution",
    "optimize",
    "solve",
]
