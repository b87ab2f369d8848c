"""What a search returns."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from . import _native
from ._interval import Complex, Interval
from ._model import Model
from ._values import nested

if TYPE_CHECKING:
    from ._native import Limit, Outcome, Status


def _middle(value: Any) -> Any:
    return [_middle(entry) for entry in value] if isinstance(value, list) else value.mid


class Solution(Mapping[Any, Any]):
    """A box, and what is proved of it.

    It maps each variable to an `Interval` or a `Complex`, and an array to a list of those. A key is
    a name such as "u" or "u[2][0]", one of SymPy's symbols, or one of Pyomo's variables.
    """

    def __init__(self, native: _native.Solution, model: Model) -> None:
        self._native, self._origin = native, model._origin

    @property
    def status(self) -> Status:
        """What is proved. "unique" is exactly one solution, and "unknown" is nothing."""
        return self._native.status()

    @property
    def cause(self) -> str | None:
        """Why nothing is proved, such as "multiple_root", if the status is "unknown"."""
        return self._native.cause()

    def midpoint(self) -> dict[Any, Any]:
        """The centre of the box, by variable. It suits SymPy's `subs`."""
        return {key: _middle(value) for key, value in self.items()}

    def load(self) -> None:
        """Sets the variables of the Pyomo model to the centre of the box."""
        self._origin.load(self._native.box())

    def __getitem__(self, key: Any) -> Any:
        if members := self._origin.members(key):
            return {index: self[member] for index, member in members.items()}
        try:
            first, dimensions, is_complex = self._origin.variable(key)
        except _native.Error as error:
            raise KeyError(str(error)) from None
        count = math.prod(dimensions) * (1 + is_complex)
        entries: list[Any] = [Interval(*x) for x in self._native.intervals(first, count)]
        if is_complex:
            entries = list(map(Complex, entries[::2], entries[1::2]))
        return nested(entries, dimensions)

    def __iter__(self) -> Iterator[Any]:
        return iter(self._origin.variables())

    def __len__(self) -> int:
        return len(self._origin.variables())

    def __format__(self, spec: str) -> str:
        return self._native.format(spec)

    def __repr__(self) -> str:
        return format(self)


_Native = TypeVar("_Native", _native.Report, _native.Optimum)


class _Result(Generic[_Native]):
    def __init__(self, native: _Native, model: Model) -> None:
        self._native: _Native = native
        self._model = model

    @property
    def complete(self) -> bool:
        """Whether no box is left unexplored. For an optimum, whether the gap is closed."""
        return self._native.is_complete()

    @property
    def limit(self) -> Limit | None:
        """What stopped the search, if anything did."""
        return self._native.limit()

    @property
    def nodes(self) -> int:
        """The nodes of the search."""
        return self._native.work()[0]

    @property
    def seconds(self) -> float:
        """Its time on the clock."""
        return self._native.work()[1]

    def _boxes(self, boxes: list[_native.Solution]) -> list[Solution]:
        return [Solution(box, self._model) for box in boxes]

    def __format__(self, spec: str) -> str:
        return self._native.format(spec)

    def __repr__(self) -> str:
        return format(self)


class _Picture(str):
    """The text of an SVG file, which a notebook draws."""

    def _repr_svg_(self) -> str:
        return str(self)


class Report(_Result[_native.Report]):
    """Every solution in the domain lies in a box of `solutions` or of `pending`.

    It serves as the list of its `solutions`. It prints as a table, in full with `f"{report:#}"`.
    """

    @cached_property
    def solutions(self) -> list[Solution]:
        """The boxes found: first the roots in the order of their coordinates, and then the rest."""
        return self._boxes(self._native.solutions())

    @cached_property
    def pending(self) -> list[Solution]:
        """The boxes that a limit left unexplored."""
        return self._boxes(self._native.pending())

    def plot(self, x: Any = None, y: Any = None, *, title: str | None = None) -> str:
        """The boxes in two variables, by default the first two, as the text of an SVG file."""
        names = self._model._native.entries()
        if not names:
            raise _native.Error("cannot draw the report: the model has no variables")
        across, up = (None if key is None else self._axis(key, names) for key in (x, y))
        # A single variable is drawn against itself.
        across = across or next((name for name in names if name != up), names[0])
        up = up or next((name for name in names if name != across), across)
        return _Picture(self._native.plot(across, up, title))

    def _axis(self, key: Any, names: list[str]) -> str:
        first, dimensions, is_complex = self._model._origin.variable(key)
        if dimensions or is_complex:
            raise _native.Error(f"an axis is one real variable, such as `{names[first]}`")
        return names[first]

    def _repr_svg_(self) -> str | None:
        has_boxes = self._model.variables and (self.solutions or self.pending)
        return str(self.plot()) if has_boxes else None

    def _repr_html_(self) -> str:
        import html

        return f"<pre>{html.escape(str(self))}</pre>\n{self._repr_svg_() or ''}"

    def __iter__(self) -> Iterator[Solution]:
        return iter(self.solutions)

    def __len__(self) -> int:
        return len(self.solutions)

    def __getitem__(self, index: int) -> Solution:
        return self.solutions[index]


class Optimum(_Result[_native.Optimum]):
    """The global optimum, enclosed."""

    @property
    def value(self) -> Interval:
        """Holds the optimum, whatever stopped the search. It is empty if there is none."""
        return Interval(*self._native.value())

    @cached_property
    def best(self) -> Solution | None:
        """A box that is proved to hold a feasible point, whose objective is within `value`."""
        best = self._native.best()
        return None if best is None else Solution(best, self._model)

    @cached_property
    def optimizers(self) -> list[Solution] | None:
        """With `all_optimizers=True`, boxes that hold every point that attains the optimum."""
        boxes = self._native.optimizers()
        return None if boxes is None else self._boxes(boxes)

    @property
    def outcome(self) -> Outcome:
        """How it ended."""
        return self._native.outcome()

    @property
    def cause(self) -> str | None:
        """A diagnosis of what keeps the gap open, such as "tail"."""
        return self._native.cause()
