"""An input is refused, or read another way, if only one of its members is of the wrong kind."""

from fractions import Fraction
from types import SimpleNamespace

import numpy as np
import pytest

import exactbethe as eb
from exactbethe.adapters import door, functions
from exactbethe.algebra import Monodromy, Rational, spin
from exactbethe.algebra.determinants import _require_distinct
from exactbethe.api.reporting import destinations
from exactbethe.arithmetic.expression import Expression
from exactbethe.arithmetic.schedule import Schedule
from exactbethe.checking.running import _names
from exactbethe.models.chains.long import require_parity
from exactbethe.models.matrix.files import _matrix_market
from exactbethe.models.matrix.floats import float_matrix
from exactbethe.models.matrix.terms import _is_matrix
from exactbethe.models.observed import read_names
from exactbethe.sweeping.output import Destination
from exactbethe.sweeping.result import _is_numeric

HALF, ZERO = Fraction(1, 2), Expression.of(0)


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(
    ("read", "good", "bad", "words"),
    [
        (_names, ["t"], 5, "columns must be names"),
        (read_names, ["sz_0"], 5, "takes names"),
        (lambda sites: Monodromy(Rational(), sites), [spin(Rational())], 1, "Lax operators"),
        (_require_distinct, [1, 2], 2, "two roots are equal"),
        (lambda numbers: require_parity("numbers", numbers, None), [1], 0, "from 1 up"),
        (lambda numbers: require_parity("numbers", numbers, None), [1], HALF, "from 1 up"),
        (lambda numbers: require_parity("numbers", numbers, 0), [1], HALF, "whole numbers"),
        (lambda row: float_matrix(np.diag(row)), [1.0], np.inf, "finite number"),
    ],
)
def test_one_bad_member_is_refused(read, good, bad, words, order):
    read(good)
    with pytest.raises(eb.InputError, match=words):
        read([*good, bad][::order])


def test_one_end_that_is_no_decimal_keeps_its_place():
    pieces = [{"until": Fraction(1, 3), "value": 1}, {"until": 1, "value": 2}, {"value": 3}]
    times = (Expression.exact(Fraction(k, 100)) for k in (33, 34, 99, 100))
    assert [Schedule.of(pieces).piece_at(time).rational for time in times] == [1, 2, 2, 3]


def test_one_member_decides_the_kind_of_a_list():
    context = SimpleNamespace(tlist=[0, 1])
    assert door._is_samples([1, 2], context) and not door._is_samples([1, {"value": 2}], context)
    assert _is_matrix([[1, 0], [0, 1]]) and not _is_matrix([[1, 0], "t"])
    assert _is_numeric([1.5, None]) and not _is_numeric([1.5, "refuted"])


def test_a_matrix_cannot_hold_t_beside_another_symbol():
    sympy = pytest.importorskip("sympy")
    from exactbethe.adapters.sympy import rows_of

    with pytest.raises(eb.InputError, match="cannot hold t"):
        rows_of(sympy.diag(*sympy.symbols("t w")), {"w": 1})


def test_every_term_of_a_function_must_be_an_operator(monkeypatch):
    one, operator = functions.Formula("1"), SimpleNamespace(data=0, dag=0)
    found = SimpleNamespace(terms=[(one, operator), (one, np.eye(2))])
    monkeypatch.setattr(functions, "Operator", SimpleNamespace)
    monkeypatch.setattr(functions, "_called_on_symbol", lambda *_: found)
    with pytest.raises(eb.InputError, match="must return a QuTiP operator"):
        functions.traced_operator(None, None)


def test_one_entry_of_an_integer_file_that_is_not_whole_is_refused(tmp_path):
    path = tmp_path / "a.mtx"
    path.write_text("%%MatrixMarket matrix array integer general\n2 2\n1\n0\n0\n1.5\n")
    with pytest.raises(eb.InputError, match="must be whole"):
        _matrix_market(path, [])


def test_a_pair_that_agrees_to_rounding_does_not_excuse_another():
    with pytest.raises(eb.InputError, match="not Hermitian"):
        eb.Matrix([[0, 1, 1], [1 + 1e-15, 0, 0], [2, 0, 0]])


def test_a_sum_must_be_hermitian_in_each_of_its_functions():
    up, down = [[0, 1], [0, 0]], [[0, 0], [1 + 1e-15, 0]]
    terms = [["cos(t)", up], ["cos(t)", down]]
    eb.Matrix(terms)
    with pytest.raises(eb.InputError, match="Hermitian"):
        eb.Matrix([*terms, ["t", [[0, 2], [0, 0]]]])


def test_every_site_of_an_observable_must_be_on_the_chain():
    names = ["szsz_0_3", "szsz_0_4", "szsz_-1_3"]
    assert list(map(eb.XXZ(4, 2).has_observable, names)) == [True, False, False]


@pytest.mark.parametrize(
    ("model", "root"),
    [
        (eb.Richardson(levels=[1, 2], M=1, g=1), 4),
        (eb.Spins("gaudin", ["1/2", "1/2"], 1, [1, 2]), 1),
    ],
    ids=["richardson", "gaudin"],
)
def test_a_root_on_one_pole_builds_no_state(model, root):
    with pytest.raises(eb.InputError, match="is a pole"):
        model.bethe_vector(model.values_at(ZERO), [Expression.of(root)])


@pytest.mark.parametrize(
    ("choose", "suffix"),
    [(Destination.of, "csv"), (lambda out, inputs: destinations(out, None, inputs), "md")],
)
def test_no_one_of_several_inputs_is_overwritten(tmp_path, choose, suffix):
    inputs = [tmp_path / f"first.{suffix}", tmp_path / f"second.{suffix}"]
    for path in inputs:
        path.write_text("")
    with pytest.raises(eb.InputError, match="would overwrite"):
        choose(inputs[1], inputs)


def test_each_term_of_a_lax_hamiltonian_must_be_a_pair():
    def model(*more):
        ring = Monodromy(Rational(), [spin(Rational())] * 2)
        return eb.LaxModel(lambda _: ring, lambda ansatz, p, s: [(1, s), (1, s, *more)], 1)

    assert model().dimension == 2
    with pytest.raises(eb.InputError, match="must return"):
        model(1)
