"""A model of Pyomo's as one of ours, through the `.nl` text that Pyomo writes of it."""

from __future__ import annotations

import io
from typing import TYPE_CHECKING, Any

from pyomo.core.staleflag import StaleFlagManager
from pyomo.repn.plugins.nl_writer import NLWriter

from . import _native
from ._native import Error
from ._origin import Origin, distinct, warn

if TYPE_CHECKING:
    from ._native import Bounds, Place


class Variables(Origin):
    """Variables are known by themselves and by their names. `written` is what the writer told."""

    def __init__(self, model: _native.Model, written: Any) -> None:
        super().__init__(model)
        self.written = written
        # Pyomo's variables cannot be hashed.
        self._positions = {id(variable): at for at, variable in enumerate(written.variables)}
        self._named = {name: at for at, name in enumerate(model.variables())}

    def variable(self, key: Any) -> Place:
        at = self._named.get(key) if isinstance(key, str) else self._positions.get(id(key))
        if at is not None:
            return at, [], False
        if isinstance(key, str):
            return super().variable(key)
        raise Error(
            f"`{key}` is no unknown: it may be fixed, or in no active constraint of this model"
        )

    def members(self, key: Any) -> dict[Any, Any] | None:
        if not hasattr(key, "is_indexed") or not key.is_indexed():
            return None
        return {index: own for index, own in key.items() if id(own) in self._positions}

    def load(self, box: list[Bounds]) -> None:
        StaleFlagManager.mark_all_as_stale()
        for variable, x in zip(self.written.variables, box, strict=True):
            variable.set_value(value_of(variable, x), skip_validation=True)
        StaleFlagManager.mark_all_as_stale(delayed=True)


def value_of(variable: Any, x: Bounds) -> float:
    """The centre of the part of an interval that is within a variable's bounds.

    A box at a bound of 0.1 has a float on each side, and Pyomo knows only the nearer one.
    """
    lower, upper = (
        own if own is not None and x[0] <= own <= x[1] else None for own in variable.bounds
    )
    value = _native.midpoint((x[0] if lower is None else lower, x[1] if upper is None else upper))
    return round(value) if variable.is_integer() else value


def translate(block: Any) -> tuple[_native.Model, Variables]:
    """The model as it is now: its fixed variables and its parameters are constants."""
    if not hasattr(block, "component_data_objects"):
        raise TypeError(f"give a model of Pyomo's, and not its {type(block).__name__}")
    if not getattr(block, "is_constructed", lambda: True)():
        raise Error("this model is abstract: solve what its `create_instance` returns")
    text = io.StringIO()
    # Each of these would drop or change variables and constraints in floats.
    plain = dict.fromkeys(["linear_presolve", "scale_model", "skip_trivial_constraints"], False)
    written = NLWriter().write(block, text, **plain)
    if not written.variables:
        raise Error("the model has no free variable in an active constraint or objective")
    if len(written.objectives) > 1:
        raise Error("the model has several active objectives: deactivate all but one")
    labels = distinct(variable.name for variable in written.variables)
    name = "model" if block.name in (None, "unknown") else block.name
    try:
        model = _native.Model(text.getvalue().encode(), name, False, "nl", {}, [], labels)
    except Error as error:
        # The user has never seen the text, so its lines would not help.
        raise Error("\n".join(message for _, message, _ in error._diagnostics)) from None
    for _, message, _ in model.warnings():
        warn(message)
    return model, Variables(model, written)
