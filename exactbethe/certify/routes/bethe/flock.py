"""Carries coincident roots with their multiplicity, while the particles are free.

The polynomial is then a product of factors that move by themselves. A walker encloses every
solution that starts in its balls, so one walker serves all the roots of a cluster, and a power of
its ball holds the product of their factors.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import groupby

from flint import acb, arb

from exactbethe.arithmetic.balls import Vector, approx_log2, is_nonzero, largest, norm, radius
from exactbethe.arithmetic.expression import Expression
from exactbethe.arithmetic.precision import escalate, working_bits
from exactbethe.certify.routes.bethe.crossing import Crossing, Place, Stretch
from exactbethe.certify.routes.bethe.walker import Terms, Walker
from exactbethe.errors import NeedsPrecision, Stopped, Undecided
from exactbethe.models.ladders.base import RootModel
from exactbethe.models.ladders.free import FreeParticles
from exactbethe.models.states import Eigenstate, InitialState, level_index
from exactbethe.solvers.marching import Span
from exactbethe.solvers.root_clusters import RootSet, enclose_roots


def _explicit_roots(model: RootModel, initial: InitialState, start: Expression) -> RootSet | None:
    if not isinstance(initial, Eigenstate):
        return None
    source = initial.source(model)
    form = source.root_form(source.values_at(start)) if isinstance(source, RootModel) else None
    index = level_index("eigenstate", initial.index, model.dimension)
    return form.explicit_roots(index) if form else None


def free_roots(
    model: RootModel, free: FreeParticles, initial: InitialState, start: Expression, bits: int
) -> RootSet | None:
    """The initial state's roots at κ = 0, to `bits`. None if that is out of reach."""
    if roots := _explicit_roots(model, initial, start):
        return roots

    def attempt() -> RootSet:
        roots = enclose_roots(free.polynomial(initial.vector(model, start)))
        widths = (radius(root) / (1 + root.abs_lower()) for root in roots.finite)
        if not roots.simple and (missing := approx_log2(largest(widths)) + bits) > 0:
            # A root of multiplicity m gains one bit for every m.
            raise NeedsPrecision("a multiple root is too wide", missing * len(roots.finite))
        return roots

    try:
        return escalate(attempt, working_bits(), limit=2 * model.dimension * working_bits())
    except Stopped:
        raise
    except Undecided:
        return None


def _clusters(roots: RootSet) -> list[tuple[Vector, int]]:
    """Each cluster's factor, as the state of one particle, and its multiplicity."""
    clusters = [([acb(1), acb(0)], roots.at_infinity)] if roots.at_infinity else []
    for _, members in groupby(roots.finite, key=id):  # A cluster repeats one ball.
        root, *others = members
        length = norm([root, acb(1)]).mid()
        clusters.append(([-root / length, acb(1 / length)], 1 + len(others)))
    return clusters


@dataclass(frozen=True)
class Particles:
    """The state is `size` times the product of the `clusters`: particles, with multiplicities."""

    clusters: list[tuple[Vector, int]]
    size: acb


class Flock:
    """A state as a number times a product of particles."""

    def __init__(self, free: FreeParticles, particles: Particles, terms: Terms) -> None:
        self.free, self._size = free, particles.size
        self._walkers = [Walker(particle, terms) for particle, _ in particles.clusters]
        self._counts = [count for _, count in particles.clusters]

    @staticmethod
    def of(free: FreeParticles, vector: Vector, roots: RootSet, terms: Terms) -> "Flock":
        """The state `vector`, whose roots are `roots`."""
        product = free.product(clusters := _clusters(roots))
        best = max(range(len(vector)), key=lambda k: vector[k].abs_lower())
        if not is_nonzero(product[best]):
            raise NeedsPrecision("the state could not be matched with its roots")
        return Flock(free, Particles(clusters, vector[best] / product[best]), terms)

    def standing(self) -> Particles:
        """At the end of the latest stretch, which a walker may have passed."""
        stretches, time = self._latest
        states = (stretch.at(time).amplitudes for stretch in stretches)
        return Particles(list(zip(states, self._counts)), self._size)

    def _place(self, states: list[Vector]) -> Place:
        particles = list(zip(states, self._counts))
        factors = [((-low, high), count) for (low, high), count in particles]
        return Place([self._size * value for value in self.free.product(particles)], factors)

    def amplitudes(self) -> Vector:
        return self._place([walker.state.balls() for walker in self._walkers]).amplitudes

    def _at(self, stretches: list[Stretch], time: arb) -> Place:
        return self._place([stretch.at(time).amplitudes for stretch in stretches])

    def cross(self, crossing: Crossing) -> Iterator[Stretch]:
        """For the crossing of one particle. A stretch ends where any walker's does."""
        streams = [walker.cross(crossing) for walker in self._walkers]
        current, time = list(map(next, streams)), crossing.start
        first = min if crossing.stop.mid() > crossing.start.mid() else max
        while True:
            # Every stop but the last is an exact point, so their order is certain.
            stops = [stretch.span.stop for stretch in current if not stretch.span.is_last]
            span = Span(time, first(stops) if stops else crossing.stop, is_last=not stops)
            on_roots = all(stretch.on_roots for stretch in current)
            self._latest = current, span.stop
            yield Stretch(span, on_roots, partial(self._at, current))
            if span.is_last:
                return
            time = span.stop
            current = [
                next(stream) if not old.span.is_last and old.span.stop == time else old
                for stream, old in zip(streams, current)
            ]


def approx_bits_lost_in_product(count: int) -> int:
    """The terms of a product of two clusters cancel by up to the root of a binomial."""
    return count // 2 + 2 * math.ceil(math.log2(count + 1))
