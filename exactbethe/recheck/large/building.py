"""Each model's operators as tables."""

import re
from decimal import Context, Decimal
from functools import cached_property

import numpy as np
from scipy import sparse

from exactbethe.recheck.balls import Ball
from exactbethe.recheck.chains.lattice import Lattice, Operator
from exactbethe.recheck.expressions import Expression
from exactbethe.recheck.fields import Attached, Field
from exactbethe.recheck.large.tables import BITS, ROUNDING, Array, Table, array_of, sizes, up
from exactbethe.recheck.matrices import Matrices
from exactbethe.recheck.models import Model
from exactbethe.recheck.outcomes import Unproved, tick

_MOST_STATES = 2_000_000
_NUMBER = r"[0-9]{1,40}(?:\.[0-9]{1,60})?(?:e[-+]?[0-9]{1,2})?"
_PLAIN = re.compile(f"(-?{_NUMBER})(?:([-+]{_NUMBER})j)?")
_CONTEXT = Context(prec=40)


def _decimals(texts: list[str]) -> Array:
    """Each as the sum of two doubles, within 2⁻¹⁰⁰ of its size."""
    highs = [float(text) for text in texts]
    lows = [float(_CONTEXT.subtract(Decimal(t), Decimal(high))) for t, high in zip(texts, highs)]
    return np.array(highs, dtype=np.longdouble) + np.array(lows)


def _with_errors(real: Array, imaginary: Array) -> tuple[Array, Array]:
    values = real + 1j * imaginary if imaginary.any() else real
    return values, (ROUNDING + 2.0**-99) * sizes(values)


def doubles(values: Array) -> tuple[Array, Array]:
    """Values and errors. An attached double means its shortest decimal."""
    parts = []
    for part in (values.real, values.imag):
        distinct, places = np.unique(part.astype(float), return_inverse=True)
        parts.append(_decimals(list(map(repr, distinct.tolist())))[places])
    return _with_errors(*parts)


def constants(fields: list[Field]) -> tuple[Array, Array]:
    """Values and errors. Plain decimals need no parser."""
    matches = [type(field.value) is str and _PLAIN.fullmatch(field.value) for field in fields]
    found = [match for match in matches if match]
    if len(found) < len(fields):
        return array_of([field.constant().ball(BITS) for field in fields])
    return _with_errors(*(_decimals([match[k] or "0" for match in found]) for k in (1, 2)))


def _stated(matrix: Field, size: int) -> Table:
    if isinstance(matrix.value, Attached):
        listed = matrix.value.matrix(matrix, size)
        return Table.of(listed.row, listed.col, *doubles(listed.data), size)
    places, fields = [], []
    for i, row in enumerate(matrix.items(size)):
        tick("Reading", i / size)
        if len(row.of_type(list)) != size:
            row.items(size)
        for j in (j for j, entry in enumerate(row.value) if entry != "0"):
            places.append((i, j))
            fields.append(Field(row.value[j], f"{row.place}[{j}]"))
    rows, columns = np.array(places, dtype=int).reshape(-1, 2).T
    return Table.of(rows, columns, *constants(fields), size)


def _sets(sites: int, count: int, kind: type) -> Array:
    """In lexicographic order, as masks. The sets that hold the first site come first."""
    tails: dict[int, Array] = {0: np.zeros(1, dtype=kind)}
    for length in range(1, sites + 1):
        tick("Basis", length / sites)
        tails = {
            k: np.concatenate([tails[k - n] << 1 | n for n in (1, 0) if k - n in tails])
            for k in range(max(0, count - sites + length), min(count, length) + 1)
        }
    return tails[count]


class Tables:
    def __init__(self, model: Model) -> None:
        if model.dimension > _MOST_STATES:
            raise Unproved(f"verify takes a matrix of at most {_MOST_STATES:,} rows")
        self.model, self.size = model, model.dimension

    @cached_property
    def operators(self) -> list[Table]:
        """Each is exactly Hermitian."""
        model = self.model
        if isinstance(model, Lattice):
            return [self._of_sites(operator) for operator in model.terms()]
        if isinstance(model, Matrices):
            return [
                _stated(field, self.size).hermitian_part(turned) for field, turned in model.parts
            ]
        return [Table.of_balls(a, self.size).hermitian_part() for a in model.operators(BITS)]

    def hamiltonian(self, time: Expression) -> Table:
        terms = zip(self.model.weights_at(time, BITS), self.operators, strict=True)
        return Table.combination(terms, self.size)

    def observable(self, name: str) -> Table | None:
        model = self.model
        if isinstance(model, Lattice):
            operator = model.site_operator(name)
            return None if operator is None else self._of_sites(operator)
        if isinstance(model, Matrices):
            return _stated(model.own[name], self.size) if name in model.own else None
        matrix = model.observable(name, BITS)
        return None if matrix is None else Table.of_balls(matrix, self.size)

    @cached_property
    def _masks(self) -> tuple[Array, Array, Array]:
        """The basis; the same in rising order; and the place of each of those."""
        model = self.model
        assert isinstance(model, Lattice)
        kind = np.int64 if model.sites * len(model.counts) < 63 else object
        masks = np.zeros(1, dtype=kind)
        for number, count in enumerate(model.counts):
            masks = (
                masks[:, None] | _sets(model.sites, count, kind) << number * model.sites
            ).ravel()
        places = np.argsort(masks)
        return masks, masks[places], places

    def _of_sites(self, operator: Operator) -> Table:
        masks, rising, places = self._masks
        every, diagonal = np.arange(self.size), np.zeros(self.size, dtype=np.longdouble)
        weights = [bond[2] for bond in operator.bonds] + [term[1] for term in operator.products]
        values, errors = array_of([Ball.of(weight, BITS) for weight in weights])
        rows, columns, entries = [], [], []
        for number, (i, j, _) in enumerate(operator.bonds):
            tick("Basis", number / len(operator.bonds))
            both = 1 << i | 1 << j
            columns.append(every[masks & both == 1 << j])
            rows.append(places[np.searchsorted(rising, masks[columns[-1]] ^ both)])
            entries.append(np.full(len(rows[-1]), 2 * values[number]))
        for (sites, _), value in zip(operator.products, values[len(operator.bonds) :]):
            mask = sum(1 << site for site in set(sites))
            diagonal[masks & mask == mask] += value
        found = [
            np.concatenate([*part, last])
            for part, last in ((rows, every), (columns, every), (entries, diagonal))
        ]
        table = sparse.csr_array((found[2], (found[0], found[1])), (self.size, self.size))
        table.eliminate_zeros()
        # Each term has a norm of at most its weight. Quarters of small numbers add up exactly.
        is_exact = all(4 % weight.denominator == 0 for weight in weights)
        error = (
            0 if is_exact else 2 * errors.sum() + 2 * len(weights) * ROUNDING * sizes(values).sum()
        )
        return Table(table, up(error)).hermitian_part(operator.turned)
