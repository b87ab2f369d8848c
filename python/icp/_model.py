"""A compiled problem, from any kind of source."""

from __future__ import annotations

import math
import os
import sys
from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from . import _native, _values
from ._origin import Origin, warn

if TYPE_CHECKING:
    from ._native import Bounds, Constant, Place

File: TypeAlias = str | os.PathLike[str]
Language: TypeAlias = Literal["icp", "minibex", "realpaver", "nl"]
Values: TypeAlias = Mapping[Any, Any]


def refuse_sympy_keywords(**keywords: object) -> None:
    for name, value in keywords.items():
        if value is not None:
            raise _native.Error(f"`{name}` goes with SymPy's equations: put it in the model itself")


class Model:
    """A problem that is compiled once, to be solved for any values of its parameters.

    `source` is text in icp's language, a `pathlib.Path`, SymPy's equations or a model of Pyomo's.

    `bounds` has a pair for each variable that it names, in which None is no bound. `values` gives
    parameters, and replaces constants of a text. `data` names CSV files whose columns fill its
    arrays. With SymPy, `minimize` or `maximize` is the objective, and `within` is how far the sides
    of each equation may differ.
    """

    def __init__(
        self,
        source: Any,
        bounds: Any = None,
        *,
        values: Values | None = None,
        data: File | Iterable[File] = (),
        language: Language | None = None,
        minimize: Any = None,
        maximize: Any = None,
        within: Any = None,
    ) -> None:
        values = {} if values is None else dict(values.items())
        tables = [data] if isinstance(data, str | os.PathLike) else list(data)
        is_text = isinstance(source, str | os.PathLike)
        if not is_text and (tables or language):
            raise _native.Error("`data` and `language` go with a text or a file")
        if is_text or _values.is_from("pyomo", source):
            refuse_sympy_keywords(minimize=minimize, maximize=maximize, within=within)

        self._origin: Origin
        if is_text:
            self._native, values = _read(source, values, tables, language)
            self._origin = Origin(self._native)
        elif _values.is_from("pyomo", source):
            from . import _pyomo

            self._native, self._origin = _pyomo.translate(source)
        elif "sympy" in sys.modules and (
            isinstance(source, Iterable | bool) or _values.is_from("sympy", source)
        ):
            from . import _sympy

            translated = _sympy.translate(source, bounds, values, minimize, maximize, within)
            (self._native, self._origin), bounds = translated, None
        else:
            kinds = "text, a path, SymPy's equations or a model of Pyomo's"
            raise TypeError(f"a problem is {kinds}, and this is a {type(source).__name__}")
        self._domains: list[tuple[int, Bounds]] = []
        self._change(bounds, values)

    @classmethod
    def open(
        cls,
        path: File,
        *,
        values: Values | None = None,
        data: File | Iterable[File] = (),
        language: Language | None = None,
    ) -> Model:
        """Reads a file, whose extension gives its language unless `language` does."""
        from pathlib import Path

        return cls(Path(path), values=values, data=data, language=language)

    @property
    def name(self) -> str:
        """The name that reports show."""
        return self._native.name()

    @property
    def variables(self) -> list[Any]:
        """What a solution is indexed by: names, or SymPy's symbols."""
        return self._origin.variables()

    @property
    def parameters(self) -> list[Any]:
        """What `set` takes."""
        return self._origin.parameters()

    def set(self, parameter: Any, value: Any) -> None:
        """Gives a parameter a number, a pair of bounds, an array of those, or an expression.

        A float is exactly that float, and "0.1" is one tenth. After an error nothing has changed.
        """
        name = self._origin.parameter(parameter)
        _, dimensions, is_complex = self._native.place("parameter", name)
        intervals = _values.intervals(str(parameter), value, dimensions, is_complex)
        self._origin.check(parameter, intervals)
        self._native.set(name, intervals)

    def copy(self) -> Model:
        """A model with parameters of its own, such as one for each thread. It is cheap."""
        copy = object.__new__(type(self))
        vars(copy).update(vars(self), _native=self._native.copy())
        return copy

    __copy__ = copy

    def __deepcopy__(self, memo: object) -> Model:
        return self.copy()

    def __reduce__(self) -> str:
        raise TypeError("a model cannot be pickled: build it in each process, or use threads")

    def __repr__(self) -> str:
        return f"<icp.Model {self.name}>"

    def _change(self, bounds: Values | None, values: Values | None) -> None:
        pairs = list(self._by_variable("bounds", bounds))
        if pairs and (anew := self._origin.rebound(bounds)):
            kept = self._native.values()
            self._native, self._origin = anew
            for name in self._native.parameters():
                first, _, is_complex = self._native.place("parameter", name)
                self._native.set(name, kept[first : first + 1 + is_complex])
        else:
            self._domains = list(self._domains)
            for name, (first, dimensions, is_complex), pair in pairs:
                entry = _values.domain(name, pair, is_complex)
                self._domains += enumerate(entry * math.prod(dimensions), first)
        for parameter, value in () if values is None else values.items():
            self.set(parameter, value)

    def _guess(self, start: Values | None) -> Iterator[tuple[int, float]]:
        """The values of some variables, by their positions in a box."""
        for name, (first, dimensions, is_complex), value in self._by_variable("start", start):
            intervals = _values.intervals(name, value, dimensions, is_complex)
            yield from enumerate(map(_native.midpoint, intervals), first)

    def _by_variable(self, keyword: str, items: Values | None) -> Iterator[tuple[str, Place, Any]]:
        if items is not None and not hasattr(items, "items"):
            raise TypeError(f"`{keyword}` must be a dict, with an item for each variable")
        for key, value in () if items is None else items.items():
            for member in (self._origin.members(key) or {None: key}).values():
                yield str(member), self._origin.variable(member), value


def _read(
    source: File, values: dict[Any, Any], tables: list[File], language: Language | None
) -> tuple[_native.Model, dict[str, Any]]:
    """Loads a text or a file, and returns the values that are left for its parameters."""
    if isinstance(source, str):
        if ";" not in source and source.endswith((".icp", ".bch", ".mbx", ".rp", ".nl")):
            raise _native.Error(f"this is the name of a file: use `icp.Model.open({source!r})`")
        text = source.encode()
    else:
        with open(source, "rb") as file:
            text = file.read()
    is_file = not isinstance(source, str)

    def load(constants: dict[str, Constant]) -> _native.Model:
        path = source if is_file else "model"
        return _native.Model(text, path, is_file, language, constants, tables, None)

    # A pair is a parameter's bounds or an array's entries, and only the declaration tells which.
    parameters = _native.Model.parameters_of(text) if values else []
    values = {str(name): value for name, value in values.items()}
    left = {name: values.pop(name) for name in parameters or () if name in values}
    try:
        constants = {name: _values.constant(name, value) for name, value in values.items()}
    except (TypeError, ValueError):
        # A mistake in the text would have had its parameters taken for constants, so it goes first.
        if parameters is None:
            load({})
        raise
    model = load(constants)
    for _, _, shown in model.warnings():
        warn(shown.removeprefix("warning: "))
    return model, left
