"""The Hubbard chain."""

from collections.abc import Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from exactbethe import limits
from exactbethe.arithmetic.expression import Expression
from exactbethe.errors import InputError
from exactbethe.models.base import Values
from exactbethe.models.chains.lattice import Lattice
from exactbethe.models.chains.observables import labels_of
from exactbethe.models.chains.sector import Sector
from exactbethe.models.level import Level
from exactbethe.models.slips import Slips

if TYPE_CHECKING:
    from exactbethe.models.eigenstates.finder import Finder

# Past this size one level is found sooner by Lanczos's method than by diagonalization in balls.
_QUICKLY_DIAGONALIZED = 500


class Hubbard(Lattice):
    """The Fermi-Hubbard chain, `H = −hopping·Σ (c†c + h.c.) + U·Σ n↑ n↓`.

    A basis state has the creation operators of the up spins on the left, each spin's by rising
    site. The sets of sites are in lexicographic order, and the down spins' set changes fastest.
    The observables are `energy` and `double_occupancy`.

    Args:
        sites: The length L.
        up: The number of electrons of spin up.
        down: The number of spin down.
        U: The interaction. It has either sign and may be driven, as may `hopping`.
        hopping: The hopping.
        boundary: `"periodic"`, where `c_L = c_0`, or `"open"`.

    Example:
        >>> import exactbethe as eb
        >>> pair = eb.Hubbard(sites=2, up=1, down=1, U=3, boundary="open")
        >>> eb.roots(pair).to_numpy()["energy"].round(12).tolist()
        [-1.0, 0.0, 3.0, 4.0]
    """

    kind = "hubbard"
    keys = ("sites", "up", "down", "U", "hopping", "boundary")
    defaults = {"hopping": 1}  # noqa: RUF012
    patterns = ("double_occupancy",)
    formulas = (
        r"H = -\text{hopping} \sum_{j,\sigma} (c^\dagger_{j\sigma} c_{j+1,\sigma} + \text{h.c.})"
        r" + U \sum_j n_{j\uparrow} n_{j\downarrow}",
    )

    def __init__(
        self,
        sites: int,
        up: int,
        down: int,
        U: object,
        hopping: object = 1,
        boundary: str = "periodic",
    ) -> None:
        self.sites = limits.whole_number("sites", sites, 2, limits.PARTICLES)
        self.up = limits.whole_number("up", up, 0, self.sites)
        self.down = limits.whole_number("down", down, 0, self.sites)
        self.sectors = Sector(self.sites, self.up), Sector(self.sites, self.down)
        dimension = self.sectors[0].dimension * self.sectors[1].dimension
        super().__init__(dimension, boundary, {"U": U, "hopping": hopping})

    def settings(self) -> dict[str, Any]:
        return {"sites": self.sites, "up": self.up, "down": self.down, **self.parameter_settings()}

    def sparse_operators(self) -> list[Any]:
        import numpy as np
        from scipy import sparse

        from exactbethe.models.chains.occupancy import Occupancy, diagonal

        ups, downs = Occupancy(self.sites, self.up), Occupancy(self.sites, self.down)
        hops = sparse.kronsum(*(part.fermion_hops(self.is_ring) for part in (downs, ups)), "csr")
        pairs = np.zeros((ups.size, downs.size), dtype=np.int16)
        for site in range(self.sites):
            pairs[ups.occupation(site)] += downs.occupation(site)
        return [-hops, diagonal(pairs.ravel())]

    def site_operator(self, stem: str, sites: Sequence[int]) -> Any:
        return self.sparse_operators()[1]

    @property
    def divisor(self) -> int:
        return self.sites

    def basis_labels(self) -> list[list[int]]:
        ups, downs = labels_of(self.sites, self.up), labels_of(self.sites, self.down)
        return [up + down for up in ups for down in downs]

    def finder(self, values: Values, index: int | None, digits: int) -> "Finder":
        from exactbethe.models.hubbard.eigenstates import HubbardFinder

        return HubbardFinder(self, values, index, digits)

    def coefficients(self, values: Values) -> list[Expression]:
        return [self.value(values, "hopping"), values["U"]]

    def fock_index(self, occupations: Sequence[int]) -> int:
        ups, downs = occupations[: self.sites], occupations[self.sites :]
        is_binary = len(downs) == self.sites and set(occupations) <= {0, 1}
        if not is_binary or (sum(ups), sum(downs)) != (self.up, self.down):
            raise InputError(
                f"give {2 * self.sites} occupations, each 0 or 1: {self.sites} that add up to "
                f"up = {self.up}, then {self.sites} that add up to down = {self.down}"
            )
        first, second = self.sectors
        return first.fock_index(ups) * second.dimension + second.fock_index(downs)

    def edge_level(self, values: Values, index: int, digits: int) -> Level | None:
        from exactbethe.models.hubbard.electrons import Electrons
        from exactbethe.models.hubbard.ground import edge_level

        if index not in (0, self.dimension - 1):
            return None
        hopping, sign = self.value(values, "hopping"), -1 if index else 1
        sizes = self.sites, self.up, self.down
        electrons = Electrons.of(*sizes, values["U"], hopping, self.is_ring, sign)
        return edge_level(electrons, index, digits)

    def numbered_level(self, values: Values, numbers: Sequence[Fraction], digits: int) -> Level:
        from exactbethe.models.hubbard.electrons import Electrons
        from exactbethe.models.hubbard.ground import numbered_level

        coupling, hopping = values["U"], self.value(values, "hopping")
        if min(coupling.sign(), hopping.sign()) <= 0 or self.up + self.down > self.sites:
            raise InputError("quantum numbers need U > 0, hopping > 0 and up + down ≤ sites")
        electrons = Electrons.of(self.sites, self.up, self.down, coupling, hopping, self.is_ring, 1)
        return numbered_level(electrons, tuple(numbers), digits)

    def is_worth_diagonalizing(self, values: Values, digits: int) -> bool:
        in_doubles = digits <= limits.LEVEL_DIGITS_IN_DOUBLES
        return self.dimension <= (limits.INERTIA_DIMENSION if in_doubles else _QUICKLY_DIAGONALIZED)

    def slips(self) -> Slips:
        from exactbethe.models.hubbard.slips import HubbardSlips

        return HubbardSlips(self)
