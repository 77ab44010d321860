"""A ring's observables of one site and of two neighbours, with no basis.

Theorem. Up to a scale and a constant, the magnons' H is −Σ hops/2 + Δ Σ n n, with the eigenvalue
−C = −Σ cos k. A solution with a regular Jacobian is analytic in Δ, as is its Bethe vector, which
is not 0. So ⟨Σ n n⟩ = −dC/dΔ in that vector, even if its level is degenerate (Hellmann and
Feynman), and the hops make up the rest of the energy. The vector has a momentum, so every site
and every bond has an equal share; a twist can be moved to any one bond.
"""

from collections.abc import Collection
from fractions import Fraction
from typing import TYPE_CHECKING

from flint import arb

from exactbethe.arithmetic.balls import total
from exactbethe.models.base import Values
from exactbethe.models.chains.observables import parts_of
from exactbethe.models.level import Level
from exactbethe.models.xxz.rapidities import regime

if TYPE_CHECKING:
    from exactbethe.models.xxz.base import MagnonChain


def is_local(model: "MagnonChain", name: str) -> bool:
    """Whether the theorem gives this observable."""
    stem, sites = parts_of(name)
    reach = max(sites) - min(sites)
    is_twisted = stem == "sxsx" and "twist" in model.parameters
    return model.is_ring and (reach <= 1 or (reach == model.sites - 1 and not is_twisted))


def ring_observables(
    model: "MagnonChain", values: Values, level: Level, names: Collection[str]
) -> dict[str, arb]:
    """The local observables of a state whose roots are real, or all infinite; else nothing."""
    density, bond = arb(model.M) / model.sites, _uniform_bond(model, values, level)
    if not (bond or "equations" in level.details) or model.sites < 3:
        return {}
    needs_bond = not bond and any(len(set(parts_of(name)[1])) > 1 for name in names)
    if needs_bond and (bond := _bond(model, values, level)) is None:
        return {}
    found = {}
    for name in names:
        stem, sites = parts_of(name)
        pairs, hop = bond if bond and len(set(sites)) > 1 else (density, arb(0.5))
        formulas = {"n": density, "sz": 0.5 - density, "nn": pairs, "sxsx": hop / 2}
        found[name] = (formulas | {"szsz": 0.25 - density + pairs})[stem]
    return found


def _uniform_bond(model: "MagnonChain", values: Values, level: Level) -> tuple[arb, arb] | None:
    """At Δ = ±1 with every root infinite, the amplitudes are (±1)^(Σx), and counting does it."""
    magnons, sites, count = model.magnons(values, as_holes=False), model.sites, model.M
    if level.roots != [] or magnons is None or abs(sign := regime(magnons.anisotropy)) != 1:
        return None
    share = arb(count) / (sites * (sites - 1))
    return share * (count - 1), share * (sites - count) * sign


def _bond(model: "MagnonChain", values: Values, level: Level) -> tuple[arb, arb] | None:
    """⟨n n⟩ and ⟨SˣSˣ + SʸSʸ⟩ on one bond."""
    import numpy as np

    from exactbethe.models.chains.magnons.solving import Branch
    from exactbethe.solvers.branches.derivative import enclose_velocity
    from exactbethe.solvers.branches.endpoint import require_same_zero
    from exactbethe.solvers.branches.intervals import Intervals

    stated, numbers = level.details["equations"], level.details["quantum_numbers"]
    magnons = model.magnons(values, as_holes=stated["flipped"])
    if magnons is None or len(numbers) != magnons.count:
        return None  # A descendant of a multiplet has no neighbour at another anisotropy.
    magnons = magnons.mirrored() if stated["mirrored"] else magnons
    branch, delta = Branch(magnons, tuple(map(Fraction, numbers))), magnons.anisotropy.real_ball()
    published = [(k / 2).tan() for k in level.details["momenta"]]
    tangents = branch.enclose(np.array(branch.unknowns(published), dtype=object))
    require_same_zero(branch.by_anisotropy, Intervals.of_balls(published), tangents, delta)
    rates = enclose_velocity(branch.by_anisotropy, tangents, delta)
    weights = [1 / (1 + y * y) for y in tangents]  # cos k = 2/(1 + y²) − 1.
    pairs = total(4 * y * w * w * rate for y, w, rate in zip(tangents, weights, rates))
    hops = (total(2 * w - 1 for w in weights) + delta * pairs) * (1 if stated["mirrored"] else -1)
    if stated["flipped"]:
        pairs += 2 * model.M - model.sites
    return pairs / model.sites, hops / model.sites
