"""Shows that terms such as f(t)·σ₊ and f(t)*·σ₋ have a Hermitian sum at every time.

Each coefficient is written as Σ constant·m(t), over functions m that all the terms share. Then
H − H† = Σ m(t)·K_m with constant matrices K_m, and it is enough that each of those is 0.

That is exact where the matrices pair off as adjoints. Otherwise the K_m are judged in doubles, as
a single matrix is. Either way, what is proved later is about the Hermitian part of H.
"""

from collections.abc import Hashable, Iterator, Sequence
from typing import Any

from flint import acb, arb

from exactbethe.arithmetic import syntax
from exactbethe.arithmetic.balls import largest
from exactbethe.arithmetic.budget import checkpoint
from exactbethe.arithmetic.evaluation import constant_value
from exactbethe.arithmetic.expression import Expression
from exactbethe.arithmetic.normal_form import Form, J, by_function, form_node
from exactbethe.arithmetic.precision import working
from exactbethe.arithmetic.schedule import Schedule, in_time_order
from exactbethe.arithmetic.syntax import Node
from exactbethe.errors import InputError
from exactbethe.models.matrix.hermiticity import Mismatches, judge
from exactbethe.models.matrix.terms import Term

# A term's matrix, or its adjoint if the flag is set.
Part = tuple[int, bool]
# For each shared function, the constant that multiplies each part.
Weights = dict[tuple[Hashable, Hashable], dict[Part, Form]]

_ZERO = Expression.exact(0)
_ROUNDING = 1e-13
_NOT_HERMITIAN = (
    "their sum is not Hermitian, or cannot be shown to be; pair each matrix with its "
    'adjoint and the conjugate coefficient, as in [A, "exp(1j*t)"], [A†, "exp(-1j*t)"]'
)


def twins(terms: Sequence[Term]) -> dict[Part, Part]:
    """For each matrix and each adjoint, the first part that is exactly the same matrix."""
    first: dict[Hashable, Part] = {}
    parts = [(k, is_adjoint) for k in range(len(terms)) for is_adjoint in (False, True)]
    return {part: first.setdefault(terms[part[0]].matrix.key(part[1]), part) for part in parts}


def _value(real: Expression, imaginary: Expression, sign: int) -> Node:
    return syntax.add([real.node, syntax.multiply([syntax.number(sign), J, imaginary.node])])


def _pieces(terms: Sequence[Term]) -> Iterator[tuple[Hashable, int, Expression, Expression]]:
    """A label, a term, and its coefficient's parts. Those of one label hold together.

    A spline is linear in its samples, so each sample multiplies a function of its own.
    """
    formulas = [k for k, term in enumerate(terms) if not term.real.samples]
    ends = sorted({end for k in formulas for end in terms[k].real.ends}, key=in_time_order)
    for k, term in enumerate(terms):
        if samples := term.real.samples:
            family = frozenset(samples.times), samples.order
            others = term.imaginary and term.imaginary.samples
            for n, real in enumerate(samples.values):
                yield (family, n), k, real, others.values[n] if others else _ZERO
            continue
        for n, start in enumerate([None, *ends]):
            parts = term.real, term.imaginary or Schedule((_ZERO,))
            try:
                real, imaginary = (f.piece_at(start) if start else f.values[0] for f in parts)
            except InputError:  # The schedule has stopped, and H has no value.
                break
            yield (None, n), k, real, imaginary


def _weights(terms: Sequence[Term]) -> Weights:
    """Those of f·A − f*·A†, with equal matrices gathered, and without those that cancel."""
    same = twins(terms)
    sums: dict[tuple[Hashable, Part], list[Node]] = {}
    for label, k, real, imaginary in _pieces(terms):
        sums.setdefault((label, same[k, False]), []).append(_value(real, imaginary, 1))
        sums.setdefault((label, same[k, True]), []).append(_value(-real, imaginary, 1))
    weights: Weights = {}
    for (label, part), nodes in sums.items():
        checkpoint()
        if syntax.linear_form(total := syntax.add(nodes)):
            for function, form in by_function(total).items():
                weights.setdefault((label, function), {})[part] = form
    return weights


def _relative_weights(
    terms: Sequence[Term], weights: Weights, parts: list[Part], sizes: list[float]
) -> Iterator[list[complex]]:
    """Each weight times its matrix's size, over the largest such product for the same function.

    They are divided as balls, since exp(−(t − 50)²) has the weight exp(−2500), which no double has.
    """

    def sized(form: Form, k: int) -> acb:
        if not (value := constant_value(form_node(form))).is_finite():
            raise InputError(_NOT_HERMITIAN)
        return (value * sizes[k]).mid()

    own: dict[Hashable, arb] = {}
    for label, k, real, imaginary in _pieces(terms):
        for function, form in by_function(_value(real, imaginary, 1)).items():
            key = _scale_key(label, function)
            own[key] = largest([own.get(key, arb(0)), abs(sized(form, k))])
    for shared, weight in weights.items():
        row = [sized(weight.get(part, {}), part[0]) for part in parts]
        scale = largest([own.get(_scale_key(*shared), arb(0)), *map(abs, row)])
        yield [complex(value / scale) if scale > 0 else 0 for value in row]


def _directions(relative_weights: list[list[complex]]) -> Any:
    """Few vectors that span the weights, less what is rounding."""
    import numpy as np

    rows = np.array(relative_weights)
    if len(rows) <= 2 * rows.shape[1]:
        return rows[abs(rows).max(axis=1) > _ROUNDING]
    _, sizes, directions = np.linalg.svd(rows, full_matrices=False)
    return (directions * sizes[:, None])[sizes > _ROUNDING * len(rows) ** 0.5]


def _scale_key(label: Any, function: Hashable) -> Hashable:
    """All the samples of a spline share one scale."""
    return (label, function) if label[0] is None else label[0]


def _is_rounding(weights: Any, tables: list[Any], unit: float) -> bool:
    """The tables are in this `unit`, which matters since a residue must be small in itself."""
    import numpy as np

    parts = [weight * table for weight, table in zip(weights, tables)]
    total = sum(parts[1:], parts[0]).tocoo()
    total.eliminate_zeros()
    if not total.nnz:
        return True
    sizes = sum(map(abs, parts[1:]), abs(parts[0]))
    with np.errstate(divide="ignore"):
        measured = abs(total.data), sizes[total.row, total.col], sizes.max(axis=1).toarray().ravel()
        found = [np.log2(values) + np.log2(unit) for values in measured]
    try:
        judge(Mismatches(total.row, total.col, *found), lambda *_: _ZERO)
    except InputError:
        return False
    return True


def _unpaired(terms: Sequence[Term]) -> list[Term]:
    """Without the pairs of terms that are each other's adjoints, sample by sample."""
    same, waiting = twins(terms), dict[Hashable, list[int]]()
    paired: set[int] = set()
    for k, term in enumerate(terms):
        real, imaginary = term.real.samples, term.imaginary and term.imaginary.samples
        if not (real and imaginary):
            continue
        times, x, y = (
            [v.rational for v in row] for row in (real.times, real.values, imaginary.values)
        )
        if None not in [*times, *x, *y]:
            shared = real.order, *times, *x
            partners = waiting.get((same[k, True], *shared, *(-(part or 0) for part in y)))
            if partners:
                paired |= {k, partners.pop()}
            else:
                waiting.setdefault((same[k, False], *shared, *y), []).append(k)
    return [term for k, term in enumerate(terms) if k not in paired]


def is_exactly_hermitian(terms: Sequence[Term]) -> bool:
    """True if the sum is proved Hermitian, and False if it is so to rounding; else refused."""
    terms = _unpaired(terms)
    weights = _weights(terms)
    if not weights:
        return True
    parts = sorted({part for weight in weights.values() for part in weight})
    sizes = [float(abs(term.matrix.rounded().table).max()) for term in terms]
    tables = [terms[k].matrix.rounded().table / (sizes[k] or 1) for k, _ in parts]
    tables = [table.T.conj().tocsr() if flag else table for table, (_, flag) in zip(tables, parts)]
    with working(128):
        relative = list(_relative_weights(terms, weights, parts, sizes))
    if not all(_is_rounding(row, tables, max(sizes)) for row in _directions(relative)):
        raise InputError(_NOT_HERMITIAN)
    return False
