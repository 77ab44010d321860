"""Reads the terms of a sum of matrices, in each of the ways that people write them."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from exactbethe.adapters import Context, door, library_of
from exactbethe.arithmetic.expression import Expression, constant, real_parts
from exactbethe.arithmetic.schedule import Samples, Schedule
from exactbethe.errors import InputError, naming, unknown
from exactbethe.models.arrays import as_list
from exactbethe.models.attachments import names_a_file
from exactbethe.models.matrix.stored import StoredMatrix, stored_matrix

_TERM_KEYS = ("coefficient", "matrix")


@dataclass(frozen=True)
class Term:
    """(real + i·imaginary)·matrix, where `setting` states the coefficient as it was given."""

    setting: Any
    real: Schedule
    imaginary: Schedule | None
    matrix: StoredMatrix


def _term(coefficient: Any, matrix: StoredMatrix) -> Term:
    whole: Samples | Schedule
    if isinstance(coefficient, Mapping):
        whole = Samples.of(coefficient, constant)
    else:
        whole = Schedule.of(coefficient, Expression.of)
    parts = list(zip(*map(real_parts, whole.values)))
    parts = parts[:1] if all(value.is_zero for value in parts[1]) else parts
    split = [replace(whole, values=values) for values in parts]
    real, *imaginary = (part.schedule() if isinstance(part, Samples) else part for part in split)
    return Term(whole.setting(), real, imaginary[0] if imaginary else None, matrix)


def _is_row(value: Any) -> bool:
    return isinstance(value, list | tuple) or len(getattr(value, "shape", ())) > 0


def _is_matrix(value: Any) -> bool:
    if isinstance(value, StoredMatrix) or names_a_file(value) or library_of(value) == "quspin":
        return True
    if hasattr(value, "shape"):
        return len(value.shape) == 2
    if not isinstance(value, list | tuple) or not value:
        return False
    return all(map(_is_row, value)) and not _is_matrix(value[0]) and not any(map(_is_row, value[0]))


def _is_pair(term: Any) -> bool:
    is_two = isinstance(term, list | tuple) and len(term) == 2
    return is_two and _is_matrix(term[0]) != _is_matrix(term[1])


def _is_term(value: Any) -> bool:
    if isinstance(value, Mapping):
        return any(str(key).strip().lower() in _TERM_KEYS for key in value)
    return _is_matrix(value) or _is_pair(value) or door.is_operator_function(value)


def _is_coefficient(value: Any) -> bool:
    """Of what stands beside a matrix in a list of two. A ragged matrix is none."""
    if isinstance(value, list | tuple):
        return all(isinstance(piece, Mapping) for piece in value)
    return not _is_term(value) or door.is_operator_function(value)


def _listed(terms: Any) -> list[Any]:
    is_lone_pair = _is_pair(terms) and any(map(_is_coefficient, terms))
    if is_lone_pair or isinstance(terms, Mapping) or _is_matrix(terms) or callable(terms):
        return [terms]
    return as_list(terms)


def _matrix_and_coefficient(term: Any) -> tuple[Any, Any]:
    """The coefficient is None if there is none."""
    if isinstance(term, Mapping) and not names_a_file(term):
        keys = {str(key).strip().lower(): value for key, value in term.items()}
        if len(keys) < len(term):
            raise InputError("a key is given twice, in different letter case; remove one")
        for key in keys.keys() - set(_TERM_KEYS):
            raise unknown("key", key, _TERM_KEYS)
        if "matrix" not in keys:
            raise InputError("matrix is missing")
        if "coefficient" not in keys:
            return keys["matrix"], None
        term = keys["matrix"], keys["coefficient"]
    elif not _is_pair(term):
        return term, None
    elif not _is_matrix(term[0]):
        term = term[::-1]
    if term[1] is None:
        raise InputError("the coefficient is None; give a number or a drive")
    return term[0], term[1]


def read_terms(given: Any, context: Context) -> list[Term]:
    """One of those given may hold several, as a QobjEvo does."""
    with naming("terms"):
        if not (listed := _listed(given)):
            raise InputError("give at least one, with a coefficient and a matrix")
    terms: list[Term] = []
    for number, term in enumerate(listed, start=1):
        with naming(f"term {number}"):
            operator, factor = _matrix_and_coefficient(term)
            found = door.terms_of(operator, factor, context)
        for coefficient, entries in found:
            with naming(f"term {number}: matrix"):
                matrix = stored_matrix(entries)
                if terms and matrix.size != (size := terms[0].matrix.size):
                    raise InputError(f"it has {matrix.size} rows, but the first term's has {size}")
            with naming(f"coefficient of term {number}"):
                terms.append(_term(coefficient, matrix))
    return terms
