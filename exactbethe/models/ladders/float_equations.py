"""The Bethe equations as a user would program them, for any arithmetic.

Each form gives the roots' velocities over i, and the energy that turns the phase: iȦ = energy·A.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from typing import Any

from flint import acb, acb_series, arb

from exactbethe.arithmetic.expression import Expression
from exactbethe.arithmetic.precision import working
from exactbethe.solvers.guesses.arithmetics import Arithmetic
from exactbethe.solvers.guesses.extrapolation import Numbers

Terms = Mapping[str, Any]


class Inapplicable(Exception):
    """A formulation has no meaning for this problem. The message says why."""


def _slope(drive: Expression) -> Callable[[acb], acb]:
    function = drive.evaluator()

    def slope(time: acb) -> acb:
        with working(terms=2):
            return acb(acb_series(function(acb_series([time, 1], prec=2)))[1].real)

    return slope


def newton_expansion(roots: Numbers, spacing: Any) -> Numbers:
    """The divided differences Q[0, K, …, kK] of Q = ∏(z − z_j)."""
    values: Numbers = [1]
    for root in roots:
        kept = [value * (spacing * k - root) for k, value in enumerate(values)]
        values = [low + high for low, high in zip([*kept, 0], [0, *values])]
    return values


class Equations(ABC):
    """On one analytic piece. `drives` are the terms that the formulas read, by name."""

    drives: dict[str, Expression]
    coupling: Expression
    """What must be constant and nonzero for λ to be the variable."""
    scale_name: str

    def terms(self, arithmetic: Arithmetic, scale: acb) -> Callable[[acb], Terms]:
        """The terms at a time, with NAME_slope for each that is driven. λ = scale·z + shift."""
        fixed = {k: arithmetic.real(f.real_ball()) for k, f in self.drives.items() if f.is_constant}
        fixed |= {"scale": arithmetic.number(scale), "c": arithmetic.number(1 / scale)}
        driven = {k: f.evaluator() for k, f in self.drives.items() if not f.is_constant}
        driven |= {f"{k}_slope": _slope(self.drives[k]) for k in driven.keys() & {"delta", "kappa"}}
        return lambda time: fixed | {k: arithmetic.real(f(time).real) for k, f in driven.items()}

    @abstractmethod
    def weights(self) -> list[arb]:
        """Each amplitude, over its coefficient in A·Q."""

    @abstractmethod
    def pole_free(self, roots: Numbers, terms: Terms) -> tuple[Numbers, Any]: ...

    @abstractmethod
    def rapidities(self, roots: Numbers, terms: Terms) -> tuple[Numbers, Any]: ...

    @abstractmethod
    def expand_pole_free(self, roots: Numbers, terms: Terms) -> Numbers:
        """The coefficients of the monic Q, which are the amplitudes up to fixed weights."""

    @abstractmethod
    def expand_rapidities(self, roots: Numbers, terms: Terms, arithmetic: Arithmetic) -> Numbers:
        """The same coefficients."""
