"""The basis in which a chain's operator B acts."""

from math import comb

from exactbethe import limits
from exactbethe.algebra.vectors import Occupations
from exactbethe.errors import InputError
from exactbethe.models.chains.sector import Sector


def occupations_of(sector: Sector) -> list[Occupations]:
    if comb(sector.sites, min(sector.particles, sector.sites // 2)) > limits.DIMENSION:
        raise InputError(
            f"its Bethe vectors pass through a sector of more than {limits.DIMENSION:,} states; "
            "use fewer sites or a lower M"
        )
    return [tuple(state >> site & 1 for site in range(sector.sites)) for state in sector.places]
