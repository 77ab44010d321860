"""The t-V chain, which Jordan and Wigner's transformation turns into an XXZ chain."""

from collections.abc import Sequence
from typing import Any

from flint import arb

from exactbethe.arithmetic.expression import Expression
from exactbethe.models.base import Values
from exactbethe.models.chains.magnons.chain import ZERO, Magnons
from exactbethe.models.slips import Slips
from exactbethe.models.xxz.base import MagnonChain


class TV(MagnonChain):
    """A chain of spinless fermions, `H = −hopping·Σ (c†c + h.c.) + V·Σ n_j n_{j+1}`.

    The basis is the sets of occupied sites, in lexicographic order, each with its creation
    operators by rising site. Roots are the XXZ chain's, at the anisotropy V/(2·hopping). The
    observables are `energy`, `n_I` and `nn_I_J`, for sites I and J from 0.

    Args:
        sites: The length L.
        M: The number of fermions.
        V: The interaction of neighbours. It has either sign and may be driven, as may `hopping`.
        hopping: The hopping.
        boundary: `"periodic"`, where `c_L = c_0`, or `"open"`.

    Example:
        >>> import exactbethe as eb
        >>> eb.roots(eb.TV(sites=6, M=3, V=0), state=0).states[0].energy.contains(-4)
        True
    """

    kind = "t-v"
    keys = ("sites", "M", "V", "hopping", "boundary")
    defaults = {"hopping": 1}  # noqa: RUF012
    patterns = ("n_I", "nn_I_J")
    formulas = (
        r"H = -\text{hopping} \sum_j (c^\dagger_j c_{j+1} + \text{h.c.}) + V \sum_j n_j n_{j+1}",
    )

    def __init__(
        self, sites: int, M: int, V: object, hopping: object = 1, boundary: str = "periodic"
    ) -> None:
        super().__init__(sites, M, boundary, {"V": V, "hopping": hopping})

    def sparse_operators(self) -> list[Any]:
        from exactbethe.models.chains.occupancy import Occupancy, diagonal

        basis = Occupancy(self.sites, self.M)
        return [-basis.fermion_hops(self.is_ring), diagonal(basis.neighbours(self.is_ring))]

    def coefficients(self, values: Values) -> list[Expression]:
        return [self.value(values, "hopping"), values["V"]]

    def fock_index(self, occupations: Sequence[int]) -> int:
        return self.sector.fock_index(occupations)

    def magnons(self, values: Values, as_holes: bool) -> Magnons | None:
        """Holes hop with the other sign, and feel V at each end of an open chain."""
        scale = self.value(values, "hopping") * 2
        if scale.sign() == 0:
            return None
        ends, anisotropy = None if self.is_ring else 2 * as_holes, values["V"] / scale
        if not as_holes:
            return Magnons(self.sites, self.M, anisotropy, ZERO, ends, scale, ZERO)
        count = self.sites - self.M
        offset = values["V"] * (self.bonds - 2 * count)
        return Magnons(
            self.sites, count, anisotropy, ZERO, ends, scale, offset, self.sites, 1, True
        )

    def fewest_magnons(self, values: Values) -> Magnons | None:
        """One particle past half filling, some holes of an open chain have infinite roots."""
        return self.magnons(values, as_holes=self.sites + (not self.is_ring) < 2 * self.M)

    def momentum(self, values: Values, magnons: Magnons, wave_number: int) -> dict[str, Any]:
        """A full band has the momentum π (L − 1)."""
        full = self.sites * (self.sites - 1) // 2 * magnons.is_flipped
        number = (wave_number + full) % self.sites
        return {"wave_number": number, "momentum": 2 * number * arb.pi() / self.sites}

    def slips(self) -> Slips:
        from exactbethe.models.t_v.slips import TVSlips

        return TVSlips(self)
