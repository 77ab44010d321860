"""Products L₁ ⋯ Lₙ of Lax operators, applied to a state one site at a time."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Generic, TypeVar

from exactbethe.recheck.balls import Ball, Vector, root_of
from exactbethe.recheck.laurent import Laurent
from exactbethe.recheck.outcomes import tick
from exactbethe.recheck.series import call

Occupations = tuple[int, ...]
Entry = TypeVar("Entry", Ball, Laurent)


@dataclass(frozen=True)
class Site(Generic[Entry]):
    """[[a, b], [c, d]]: a and d keep n excitations, b takes n to n + 1, and c takes it back."""

    a: list[Entry]
    b: Vector
    c: Vector
    d: list[Entry]


def _with(key: Occupations, place: int, count: int) -> Occupations:
    return (*key[:place], count, *key[place + 1 :])


def swept(
    sites: list[Site[Entry]], state: dict[Occupations, Entry], row: int, column: int
) -> dict[Occupations, Entry]:
    """One entry of the product, on the state."""
    paths = {(row, key): amplitude for key, amplitude in state.items()}
    for place, site in enumerate(sites):
        tick("Basis", place / len(sites))
        longer: dict[tuple[int, Occupations], Entry] = {}
        for (line, key), amplitude in paths.items():
            n = key[place]
            moves = [((line, key), amplitude * (site.d if line else site.a)[n])]
            hops, filled = (site.c, n - 1) if line else (site.b, n + 1)
            if 0 <= (step := min(n, filled)) < len(hops):
                image = _with(key, place, filled)
                moves.append(((1 - line, image), amplitude * hops[step]))
            for end, term in moves:
                longer[end] = longer[end] + term if end in longer else term
        paths = longer
    return {key: amplitude for (line, key), amplitude in paths.items() if line == column}


def created(factors: Iterable[list[Site[Ball]]], length: int, bits: int) -> dict[Occupations, Ball]:
    """∏B|vac⟩, where each factor B is the upper right entry of a product of `length` sites."""
    state = {(0,) * length: Ball.of(1, bits)}
    for sites in factors:
        state = swept(sites, state, 0, 1)
    return state


def ladder(top: int, bits: int) -> Vector:
    """⟨n + 1|S⁻|n⟩ for the spin top/2."""
    return [root_of((n + 1) * (top - n), bits) for n in range(top)]


def gaudin_site(top: int, weight: Ball) -> Site[Ball]:
    """A product of these triangular matrices has B = Σ weight·S⁻."""
    ones = [Ball.of(1, weight.bits)] * (top + 1)
    return Site(ones, [weight * step for step in ladder(top, weight.bits)], [], ones)


class Bracket:
    """φ and `step` = iη: φ(u) = u with η = 1, sinh with cos η = Δ, or sin with cosh η = Δ.

    Unless it is u, φ(u) = (e^(rate·u) − e^(−rate·u))/(2·rate).
    """

    def __init__(self, delta: Ball, side: int) -> None:
        """`side` is the proved sign of Δ − 1, and Δ > −1."""
        one = Ball.of(1, delta.bits)
        self.side, self.step, self.rate = side, one.times_i(), one.times_i() if side > 0 else one
        if side:
            self.step = (delta + (delta * delta - 1).sqrt()).log() * self.rate

    def __call__(self, u: Ball) -> Ball:
        return call("sin" if self.side > 0 else "sinh", [u], 1)[0] if self.side else u

    def moved(self, variable: int, u: Ball) -> Laurent:
        """φ(x + u), in the variable x if φ is the identity, and otherwise in e^(rate·x)."""
        if not self.side:
            return Laurent({((variable, 1),): Ball.of(1, u.bits), (): u})
        halves = {k: (self.rate * u * k).exp() / (self.rate * (2 * k)) for k in (1, -1)}
        return Laurent({((variable, k),): half for k, half in halves.items()})

    def site(self, top: int, phi: Callable[[Ball], Entry]) -> Site[Entry]:
        """[[φ(u + iηSᶻ), φ(iη)S⁻], [φ(iη)S⁺, φ(u − iηSᶻ)]], where `phi` takes v to φ(u + v).

        Sᶻ = s − n, and ⟨n + 1|S⁻|n⟩² = [n + 1][2s − n] with [k] = φ(iηk)/φ(iη).
        """
        unit = self(self.step)
        numbers = [(self(self.step * k) / unit).real_part() for k in range(1, top + 1)]
        hops = [unit * (low * high).sqrt() for low, high in zip(numbers, numbers[::-1])]
        stays = [phi(self.step * Fraction(top - 2 * n, 2)) for n in range(top + 1)]
        return Site(stays, hops, hops, stays[::-1])

    def site_at(self, top: int, u: Ball) -> Site[Ball]:
        return self.site(top, lambda v: self(u + v))

    def site_in(self, top: int, variable: int | None, u: Ball) -> Site[Laurent]:
        """At x + u, for the variable x; or at u, if there is none."""
        if variable is None:
            return self.site(top, lambda v: Laurent.of(self(u + v)))
        return self.site(top, lambda v: self.moved(variable, u + v))
