"""The `spins` model."""

from exactbethe.recheck.balls import Ball, Matrix, Vector
from exactbethe.recheck.claims import RootSet
from exactbethe.recheck.expressions import Expression
from exactbethe.recheck.fields import Field
from exactbethe.recheck.models import Instant, Model, Pieces, diagonal
from exactbethe.recheck.monodromy import Site, created, gaudin_site
from exactbethe.recheck.outcomes import Unproved
from exactbethe.recheck.schedules import Schedule
from exactbethe.recheck.spins.chain import SpinChain
from exactbethe.recheck.spins.creation import Creation
from exactbethe.recheck.spins.terms import Terms
from exactbethe.recheck.spins.transfer import Transfer, hamiltonian
from exactbethe.recheck.states import Claim


class Spins(Model):
    observables = ("energy", "n_first")

    def __init__(self, table: Field) -> None:
        self.chain = chain = SpinChain(table)
        names = ["point", "field" if chain.is_gaudin else "twist", "scale"]
        table.only("kind", "family", "spins", "M", "shifts", "anisotropy", *names)
        fields = [*table["shifts"].items(len(chain.tops)), *(table[name] for name in names)]
        self.schedules = {field.place: Schedule(field) for field in fields}
        self.dimension, self.root_count = len(chain.basis), chain.count
        self.terms = Terms(chain, list(self.schedules.values())[:-1])
        if self.dimension <= chain.count + 1:
            self.methods = ("exact", "general")
        if len(chain.tops) != 2 or self.dimension <= chain.count:
            self.roots_proved = (
                "Their roots: the balls hold a root set whose Bethe vector is the state. Other "
                "sets may give it too."
            )

    def observable(self, name: str, bits: int) -> Matrix | None:
        return diagonal([n for n, *_ in self.chain.basis], bits) if name == "n_first" else None

    def occupations(self) -> list[list[int]]:
        return list(map(list, self.chain.basis))

    def fock_index(self, field: Field) -> int:
        key = tuple(count.of_type(int) for count in field.items())
        if key not in self.chain.basis:
            raise field.damaged("expected the excitations on each site, which add up to M")
        return self.chain.basis[key]

    def most_roots(self) -> int:
        return self.chain.count

    def may_lack_roots(self, claim: Claim, time: Expression, bits: int) -> bool:
        return "note" in claim

    def coefficients(self, pieces: Pieces) -> list[Expression]:
        *values, scale = pieces.values()
        return [scale * coefficient for coefficient in self.terms.coefficients(values)]

    def operators(self, bits: int) -> list[Matrix]:
        return self.terms.operators(bits)

    def hamiltonian(self, time: Expression, bits: int) -> Matrix:
        return hamiltonian(self.chain, self._parameters(time, bits))

    def instant(self, time: Expression, bits: int) -> Instant:
        return Transfer(self.chain, self._parameters(time, bits))

    def bethe_vector(self, time: Expression, roots: Vector, bits: int) -> Vector:
        """B has no twist. Gaudin's is Σ S⁻/(λ − shift)."""
        chain, shifts = self.chain, self._parameters(time, bits)[:-3]
        bracket, one = chain.bracket(bits), Ball.of(1, bits)

        def site(top: int, u: Ball) -> Site[Ball]:
            return gaudin_site(top, one / u) if chain.is_gaudin else bracket.site_at(top, u)

        factors = ([site(top, root - w) for top, w in zip(chain.tops, shifts)] for root in roots)
        state = created(factors, len(shifts), bits)
        return [state[key] for key in chain.basis]

    def has_roots(self, time: Expression, state: Vector, claim: RootSet, digits: int) -> bool:
        shifts = self._parameters(time, state[0].bits)[:-3]
        return Creation(self.chain, shifts).has_roots(state, claim, digits)

    def _parameters(self, time: Expression, bits: int) -> Vector:
        """The shifts, the point, the twist or field, and the scale."""
        values = list(self.values_at(time, bits).values())
        if not all(value.real for value in values):
            raise Unproved("a parameter could not be proved real")
        return values
