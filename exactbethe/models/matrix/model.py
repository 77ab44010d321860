"""Any driven Hermitian matrix."""

from collections.abc import Mapping, Sequence
from copy import copy
from typing import TYPE_CHECKING, Any

from flint import acb

from exactbethe.adapters import Context
from exactbethe.arithmetic.expression import Expression
from exactbethe.errors import InputError, naming
from exactbethe.models.base import Model, Values
from exactbethe.models.matrix.observables import Observables
from exactbethe.models.matrix.stored import ListedMatrix, looks_rounded
from exactbethe.models.matrix.terms import Term, read_terms
from exactbethe.models.matrix.together import is_exactly_hermitian, twins
from exactbethe.solvers.sparse import SparseMatrix

if TYPE_CHECKING:
    from exactbethe.models.eigenstates.finder import Finder
    from exactbethe.solvers.doubles.matrix import RoundedMatrix


def _real_name(k: int) -> str:
    return f"coefficient of term {k + 1}"


def _imaginary_name(k: int) -> str:
    return f"imaginary part of the coefficient of term {k + 1}"


def _open_terms(terms: Sequence[Term], notes: list[str]) -> list[int]:
    """Those that are not Hermitian alone. Refuses them unless they are so together."""
    faults: dict[int, str] = {}
    for k, term in enumerate(terms):
        notes += term.matrix.notes
        if term.imaginary:
            faults[k] = f"{_real_name(k)}: it is not real, so the term is not Hermitian"
            continue
        try:
            change = term.matrix.require_hermitian()
        except InputError as error:
            faults[k] = f"term {k + 1}: matrix: {error}"
            continue
        if change is not None:
            notes.append(
                f"The matrix of term {k + 1} is Hermitian only to rounding; (A + A†)/2 "
                f"replaces it, which moves its entries by up to about {change:.1e}."
            )
    numbers = ", ".join(str(k + 1) for k in faults)
    try:
        if not is_exactly_hermitian([terms[k] for k in faults]):
            notes.append(
                f"The sum of terms {numbers} is Hermitian to rounding; its Hermitian part is used."
            )
    except InputError as error:
        fault = f"terms {numbers}: {error}" if len(faults) > 1 else "".join(faults.values())
        raise InputError(fault) from None
    return list(faults)


class Matrix(Model):
    """Any `H(t) = Σ coefficient(t)·matrix`. A term may be complex, if the sum is Hermitian.

    A matrix is a nested list, a NumPy array, a SciPy sparse matrix, a SymPy matrix, a QuTiP or
    QuSpin operator, or the name of a .npy, .npz or .mtx file. A coefficient is a number, a string,
    a schedule, a Python function, a SymPy expression, a SciPy spline, or an array of samples.

    Args:
        terms: One matrix, or a list of matrices and of pairs of a coefficient and a matrix in
            either order, so QuTiP's `[H0, [H1, "cos(t)"]]` works. A QobjEvo, a driven QuSpin
            operator, or a function of t that returns a Qobj brings all its terms.
        observables: A matrix for each name. One that is not Hermitian has complex values.
        args: The parameters of strings, functions and SymPy expressions.
        tlist: The times of samples.
        order: The order of their spline: 0, 1 or 3.

    Raises:
        InputError: For whatever cannot be read whole and exactly, with the remedy.

    Example:
        >>> import exactbethe as eb
        >>> x, z = [[0, 1], [1, 0]], [[1, 0], [0, -1]]
        >>> qubit = eb.Matrix([z, [x, "cos(w*t)"]], observables={"sz": z}, args={"w": 2})
        >>> eb.evolve(qubit, [1, 0], times=[3]).observables["sz"][0].str(10, radius=False)
        '-0.9298576318'
    """

    kind = "matrix"
    keys = ("terms", "observables")
    formulas = (r"H = \sum_k (f_k(t)\, A_k + f_k(t)^*\, A_k^\dagger)/2",)

    def __init__(
        self,
        terms: object,
        observables: Mapping[str, object] | None = None,
        *,
        args: Mapping[str, object] | None = None,
        tlist: object = None,
        order: int = 3,
    ) -> None:
        context = Context.of(args, tlist, order)
        self._terms = found = read_terms(terms, context)
        schedules = {_real_name(k): term.real for k, term in enumerate(found)}
        schedules |= {_imaginary_name(k): x.imaginary for k, x in enumerate(found) if x.imaginary}
        super().__init__(found[0].matrix.size, schedules)
        self._operators = self._gathered(_open_terms(found, context.notes))
        self._measure(observables or {}, context)

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "_entries" not in state:
            vars(self).update(state)
            return
        # Release 0.1.0 pickled each matrix as a dict of its entries.
        terms = [
            {"coefficient": schedule.setting(), "matrix": ListedMatrix(state["dimension"], entries)}
            for schedule, entries in zip(state["parameters"].values(), state["_entries"])
        ]
        vars(self).update(vars(Matrix(terms)))

    def _measure(self, observables: object, context: Context) -> None:
        with naming("observables"):
            self._observables = Observables(observables, self.dimension, context)
        vars(self)["observables"] = ("energy", *self._observables.matrices)
        self.notes = list(dict.fromkeys([*self.notes, *context.notes]))

    def measuring(self, operators: Mapping[str, object]) -> tuple[Model, list[str]]:
        model, added = copy(self), self._observables.with_others(operators)
        model._measure(added, Context())
        return model, list(added)[len(added) - len(operators) :]

    def _gathered(self, open_terms: list[int]) -> dict[tuple[int, bool], list[tuple[int, str]]]:
        """The Hermitian part of f·A is Re f·h(A) + Im f·h(iA), with h(A) = (A + A†)/2.

        For each h(A), or h(iA) if the flag is set, these are the signs and the parameters that
        add up to its coefficient. Adjoints share theirs: h(A†) = h(A), and h(iA†) = −h(iA).
        """
        same = twins([self._terms[k] for k in open_terms])
        firsts = {k: same[n, False] for n, k in enumerate(open_terms)}
        operators: dict[tuple[int, bool], list[tuple[int, str]]] = {}
        for k, term in enumerate(self._terms):
            first, is_adjoint = (open_terms[firsts[k][0]], firsts[k][1]) if k in firsts else (k, 0)
            operators.setdefault((first, False), []).append((1, _real_name(k)))
            if term.imaginary:
                sign = -1 if is_adjoint else 1
                operators.setdefault((first, True), []).append((sign, _imaginary_name(k)))
        return operators

    def settings(self) -> dict[str, Any]:
        terms = [{"coefficient": x.setting, "matrix": x.matrix.setting()} for x in self._terms]
        own = {name: matrix.setting() for name, matrix in self._observables.matrices.items()}
        return {"terms": terms} | ({"observables": own} if own else {})

    def operators(self) -> list[SparseMatrix]:
        return [self._terms[k].matrix.hermitian_balls(turned) for k, turned in self._operators]

    def rounded_operators(self) -> "list[RoundedMatrix]":
        return [self._terms[k].matrix.rounded().hermitian_part(flag) for k, flag in self._operators]

    def coefficients(self, values: Values) -> list[Expression]:
        sums = []
        for shares in self._operators.values():
            first, *rest = (values[name] if sign > 0 else -values[name] for sign, name in shares)
            sums.append(sum(rest, first))
        return sums

    def finder(self, values: Values, index: int | None, digits: int) -> "Finder":
        from exactbethe.models.matrix.eigenstates import RoundedFinder

        entries = (text for term in self._terms for text in term.matrix.entry_texts())
        if any(map(looks_rounded, entries)):
            return RoundedFinder(self, values, index, digits)
        return super().finder(values, index, digits)

    def observe(self, state: Sequence[acb]) -> dict[str, Any]:
        return self._observables.of(state)

    def rounded_observables(self) -> "dict[str, RoundedMatrix]":
        return self._observables.rounded()

    def observable_matrices(self) -> dict[str, tuple[SparseMatrix, bool]]:
        return self._observables.balls()

    def observable_hint(self) -> str:
        return f"{super().observable_hint()}, or name its matrix in [model.observables]"

    def fock_index(self, occupations: Sequence[int]) -> int:
        if len(occupations) != 1 or occupations[0] >= self.dimension:
            raise InputError(f"give [k] for the basis state k, from 0 to {self.dimension - 1}")
        return occupations[0]
