"""Observables of a chain that are named by their sites, such as `szsz_0_3`."""

import re
from abc import abstractmethod
from collections.abc import Sequence
from copy import copy
from itertools import combinations
from typing import TYPE_CHECKING, Any, ClassVar, Self

from flint import acb, arb

from exactbethe.arithmetic.balls import squared_modulus, total
from exactbethe.models.base import Model
from exactbethe.solvers.sparse import SparseMatrix

if TYPE_CHECKING:
    from exactbethe.solvers.doubles.matrix import RoundedMatrix

_NAME = re.compile(r"(.*?)((?:_-?[0-9]{1,9})*)")


def parts_of(name: str) -> tuple[str, list[int]]:
    """`szsz_0_3` is ("szsz", [0, 3])."""
    match = _NAME.fullmatch(name)
    return (match[1], list(map(int, match[2].split("_")[1:]))) if match else (name, [])


class SiteModel(Model):
    """A model with the observables in `patterns`. It measures only those that were asked for."""

    patterns: ClassVar[tuple[str, ...]] = ()
    """Names, with I and J in place of sites."""
    sites: int
    _matrices: dict[str, SparseMatrix] | None = None

    @abstractmethod
    def site_operator(self, stem: str, sites: Sequence[int]) -> Any:
        """`divisor` times an observable: a real symmetric SciPy matrix with exact entries."""

    @property
    def divisor(self) -> int:
        return 1

    def observable_names(self) -> list[str]:
        return ["energy", *self.patterns]

    def has_observable(self, name: str) -> bool:
        stem, sites = parts_of(name)
        is_plain = name == "_".join([stem, *map(str, sites)])
        is_known = "_".join([stem, *"IJK"[: len(sites)]]) in self.observable_names()
        is_whole = not stem.endswith(("_I", "_J"))
        return is_plain and is_known and is_whole and all(0 <= k < self.sites for k in sites)

    def observable_hint(self) -> str:
        has_sites = any(pattern.endswith("_I") for pattern in self.patterns)
        return super().observable_hint() + f", with sites from 0 to {self.sites - 1}" * has_sites

    def observing(self, names: Sequence[str]) -> Self:
        super().observing(names)
        model = copy(self)
        vars(model)["observables"] = tuple(dict.fromkeys([*self.observables, *names]))
        model._matrices = None
        return model

    def replace(self, **changes: object) -> Self:
        """It keeps those of its observables that the changed model has."""
        model = super().replace(**changes)
        return model.observing(list(filter(model.has_observable, self.observables)))

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key != "_matrices"}

    def _exact_matrices(self) -> dict[str, SparseMatrix]:
        from exactbethe.models.chains.occupancy import as_balls

        if self._matrices is None:
            self._matrices = {
                name: as_balls(self.site_operator(*parts_of(name))) for name in self.observables[1:]
            }
        return self._matrices

    def observe(self, state: Sequence[acb]) -> dict[str, arb]:
        if len(self.observables) == 1:
            return {}
        weights = list(map(squared_modulus, state))
        sums = {
            name: total(
                x.real * (weights[i] if i == j else (state[i].conjugate() * state[j]).real)
                for (i, j), x in matrix.entries.items()
            )
            for name, matrix in self._exact_matrices().items()
        }
        return self.from_expectations(sums)

    def observable_matrices(self) -> dict[str, tuple[SparseMatrix, bool]]:
        return {
            name: (SparseMatrix.combination(a.size, [(arb(1) / self.divisor, a)]), True)
            for name, a in self._exact_matrices().items()
        }

    def rounded_observables(self) -> "dict[str, RoundedMatrix]":
        from exactbethe.solvers.doubles.matrix import RoundedMatrix

        names = self.observables[1:]
        return {name: RoundedMatrix.exact(self.site_operator(*parts_of(name))) for name in names}

    def from_expectations(self, expectations: dict[str, Any]) -> dict[str, Any]:
        return {name: value / self.divisor for name, value in expectations.items()}


def hard_core_operator(length: int, particles: int, stem: str, sites: Sequence[int]) -> Any:
    """`n`, `nn`, `sz`, `szsz` or `sxsx`, where an occupied site is a down spin."""
    import numpy as np
    from scipy import sparse

    from exactbethe.models.chains.occupancy import Occupancy, diagonal

    basis = Occupancy(length, particles)
    filled = [basis.occupation(site) for site in sites]
    if stem in ("n", "nn"):
        return diagonal(np.prod(filled, axis=0))
    if stem != "sxsx" or sites[0] == sites[1]:
        return diagonal(np.prod([0.5 - here for here in filled], axis=0))
    # Moving a particle between two given sites keeps the order of the states.
    (rows,), (columns,) = np.nonzero(filled[0] & ~filled[1]), np.nonzero(filled[1] & ~filled[0])
    move = sparse.csr_array((np.full(len(rows), 0.25), (rows, columns)), (basis.size, basis.size))
    return move + move.T


def labels_of(length: int, particles: int) -> list[list[int]]:
    """The occupations of each set of sites, in lexicographic order."""
    sets = map(set, combinations(range(length), particles))
    return [[int(site in chosen) for site in range(length)] for chosen in sets]
