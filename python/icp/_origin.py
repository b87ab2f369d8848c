"""Where a model came from, which decides what its variables are known by."""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from . import _native

if TYPE_CHECKING:
    from ._native import Bounds, Place


def warn(message: str) -> None:
    """Warns in the name of the first caller outside this package."""
    import inspect

    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)


def distinct(names: Iterable[str]) -> list[str]:
    """The names, with primes added to one that has come before."""
    seen: dict[str, None] = {}
    for name in names:
        while name in seen:
            name += "'"
        seen[name] = None
    return list(seen)


class Origin:
    """A text or a file, whose variables and parameters are known by name."""

    def __init__(self, model: _native.Model) -> None:
        self._names = model

    def variables(self) -> list[Any]:
        return self._names.variables()

    def parameters(self) -> list[Any]:
        return self._names.parameters()

    def variable(self, key: Any) -> Place:
        """Where a variable is in a box."""
        return self._names.place("variable", str(key))

    def parameter(self, key: Any) -> str:
        """The name that a parameter has in the source."""
        return str(key)

    def check(self, key: Any, intervals: list[Bounds]) -> None:
        """Refuses a value that a parameter may not have."""

    def rebound(self, bounds: Any) -> tuple[_native.Model, Origin] | None:
        """The model translated anew, if its translation depends on its bounds."""
        return None

    def members(self, key: Any) -> dict[Any, Any] | None:
        """The variables of a container, by index."""
        return None

    def load(self, box: list[Bounds]) -> None:
        raise _native.Error("only a solution of a Pyomo model can be loaded: use `midpoint()`")
