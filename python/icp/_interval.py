"""The values that results hold. They have no arithmetic, since Python's would not round outward."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from . import _native


@dataclass(frozen=True, slots=True)
class Interval:
    """The reals from `inf` to `sup`. It prints rounded outward, and unpacks as a pair."""

    inf: float
    sup: float

    @property
    def mid(self) -> float:
        """A finite float at the centre, or NaN if it is empty."""
        return _native.midpoint((self.inf, self.sup))

    @property
    def width(self) -> float:
        """The width, rounded up."""
        return _native.width((self.inf, self.sup))

    @property
    def empty(self) -> bool:
        """Whether it holds no number, as the optimum of an infeasible problem does."""
        return self.inf > self.sup

    def __contains__(self, number: Any) -> bool:
        # NumPy would round the bounds to its number's own precision.
        number = number.item() if hasattr(number, "item") else number
        return bool(self.inf <= number <= self.sup)

    def __iter__(self) -> Iterator[float]:
        return iter((self.inf, self.sup))

    def __float__(self) -> float:
        return self.mid

    def __format__(self, spec: str) -> str:
        return _native.format_interval((self.inf, self.sup), spec)

    def __str__(self) -> str:
        return format(self)


@dataclass(frozen=True, slots=True)
class Complex:
    """A rectangle of complex numbers."""

    re: Interval
    im: Interval

    @property
    def mid(self) -> complex:
        """Its centre."""
        return complex(self.re.mid, self.im.mid)

    def __contains__(self, number: Any) -> bool:
        is_sympy = hasattr(number, "as_real_imag")
        re, im = number.as_real_imag() if is_sympy else (number.real, number.imag)
        return re in self.re and im in self.im

    def __complex__(self) -> complex:
        return self.mid

    def __format__(self, spec: str) -> str:
        return _native.format_complex((self.re.inf, self.re.sup), (self.im.inf, self.im.sup), spec)

    def __str__(self) -> str:
        return format(self)
