"""An input is read as it was meant, or refused. Each refusal stands beside one that is taken."""

from fractions import Fraction

import numpy as np
import pytest
from flint import acb, arb

import exactbethe as eb
from exactbethe import limits
from exactbethe.algebra import Lax, Monodromy, Rational, gaudin_norm, slavnov, spin
from exactbethe.arithmetic.expression import Expression
from exactbethe.errors import InputError, NeedsPrecision
from exactbethe.models import state_arrays
from exactbethe.models.arrays import as_list
from exactbethe.models.attachments import named_file
from exactbethe.models.base import Model
from exactbethe.models.levels_in_doubles import levels_in_doubles
from exactbethe.models.observed import read_names
from exactbethe.models.registry import known_class, model_class
from exactbethe.solvers.doubles.matrix import RoundedMatrix
from exactbethe.solvers.doubles.rounding import format_of, norm_above
from exactbethe.solvers.doubles.vector import RoundedVector

ZERO = Expression.of(0)
RING = Monodromy(Rational(), [spin(Rational())] * 4)
CAVITY = eb.TavisCummings(1, 2, 1, 0)
HIDDEN = "exp(1e-40) - 1"  # At 64 bits its ball holds 0.


def at_start(model):
    return model.values_at(ZERO)


def from_roots(model, roots):
    return eb.Roots(roots).vector(model, ZERO)


def lax_model(weights=None, hamiltonian=lambda ansatz, p, state: state, **parameters):
    site = Lax(weights or (lambda lam, n: (lam, 1 / lam, 1, 1)), 2)
    return eb.LaxModel(lambda p: Monodromy(Rational(), [site] * 2), hamiltonian, 1, **parameters)


def pair_of_spins():
    return eb.Spins("xxx", ["1/2", "1/2"], 1, [0, 1])


@pytest.mark.parametrize(
    ("call", "good", "bad", "words"),
    [
        (lambda sites: Monodromy(Rational(), sites), RING.sites, [1], "Lax operators"),
        (lambda twist: Monodromy(Rational(), RING.sites, twist), (1, 2), (1, 2, 3), "a pair"),
        (lambda key: RING.apply("B", 1, {key: 1}), (0, 0, 0, 1), (0, 0, 0, 2), "no basis state"),
        (lambda free: slavnov(RING, [0], free), [3], [0], "two roots are equal"),
        (lambda roots: slavnov(RING, roots, [3]), [0], [2], "does not solve"),
        (lambda roots: gaudin_norm(RING, roots), [0], [0, 0], "two roots are equal"),
        (lambda s: spin(Rational(), s), 1, 0, "a spin is one of"),
        (as_list, np.ones(1), np.array(1.0), "expected a list"),
        (read_names, "n_a", " , ", "at least one name"),
        (model_class, "t_v", "chains", "kind"),
        (lambda given: eb.Dimer(1, **given), {"c": 1, "delta": 1}, {"c": 1}, "delta is missing"),
        (lambda c2: eb.Dimer(1, c=1, delta=1, c2=c2), None, 1, "c and c2 cannot"),
        (lambda c: eb.Dimer(1, c=c, epsilon=1, J=1, U=1), None, 1, "c and epsilon cannot"),
        (lambda delta: at_start(eb.Dimer(1, 1, delta)), "sqrt(t + 1)", "sqrt(t - 1)", "delta"),
        (lambda changes: eb.Eigenstate(0, changes), {"c": 1}, [], "must be a table"),
        (eb.Fock, [1, 0], {0: 1, 1: 0}, "expected a list"),
        (lambda c: from_roots(eb.Dimer(1, c, 1), [1]), 1, 0, "does not exist"),
        (lambda root: from_roots(CAVITY, [1, root]), 1, 0, "has a pole"),
        (lambda root: from_roots(lax_model(), [root]), 1, 0, "at a pole"),
        (lambda end: from_roots(eb.XXZ(2, 1, boundary=end), [1]), "pbc", "open", "open chain"),
        (lambda h: lax_model(hamiltonian=h), lambda a, p, s: s, 1, "two functions"),
        (lambda name: lax_model(**{name: 1}), "w", "kind", "cannot be called kind"),
        (lambda n: lax_model(lambda lam, _: (lam,) * n), 4, 5, "four weights"),
        (lambda more: lax_model(None, lambda a, p, s: [(1, s, *more)]), [], [1], "must return"),
        (lambda x: lax_model(None, lambda a, p, s: [(1 / acb(x), s)]), 1, 0, "divides by zero"),
        (state_arrays.state_array, np.ones((4, 1)), np.ones((2, 2)), "expected a vector"),
    ],
)
def test_bad_input_is_refused(call, good, bad, words):
    call(good)
    with pytest.raises(InputError, match=words):
        call(bad)


@pytest.mark.parametrize(
    ("model", "good", "bad"),
    [
        (eb.Dimer(2, 1, 1), [1, 1], [[1, 1, 0], [1, 2]]),
        (CAVITY, [1, 1], [[1, 1, 0], [1, 2], [2, 0]]),
        (eb.XXZ(4, 2), [1, 1, 0, 0], [[1, 1], [1, 1, 0, 0, 0], [2, 0, 0, 0]]),
        (eb.Hubbard(2, 2, 1, 1), [1, 1, 0, 1], [[1, 1, 1], [2, 0, 0, 1], [1, 0, 1, 1]]),
    ],
)
def test_a_fock_state_must_be_in_the_sector(model, good, bad):
    assert model.basis_labels()[model.fock_index(good)] == good
    for occupations in bad:
        with pytest.raises(InputError, match="up = " if model.kind == "hubbard" else "add up to"):
            model.fock_index(occupations)


@pytest.mark.parametrize(
    "build",
    [
        lambda: eb.Dimer(1, 1, 1),
        lambda: eb.TavisCummings(2, 1, 1, 0),
        lambda: eb.XXZ(3, 1),
        lax_model,
        pair_of_spins,
    ],
)
def test_no_root_of_a_start_is_dropped(build):
    model = build()
    assert len(from_roots(model, [2])) == model.dimension
    with pytest.raises(InputError, match="= 1 of them, not 2"):
        from_roots(model, [2, 3])


@pytest.mark.parametrize("size", [2, 70])
def test_a_start_has_one_amplitude_for_each_basis_state(size):
    start, model = eb.Amplitudes([1.0] * size), eb.Dimer(size - 1, 1, 1)
    for read in (lambda m: start.vector(m, ZERO), lambda m: start.rounded(m, ZERO, 1)[0].values):
        assert len(read(model)) == size
        with pytest.raises(InputError, match="one for each basis state"):
            read(model.replace(N=size))


class Frame:
    """As in pandas, it iterates over the names of its columns."""

    def __init__(self, rows):
        self.to_numpy, self.shape = lambda: np.array(rows), np.shape(rows)
        self.columns = range(self.shape[1])

    def __iter__(self):
        return iter(self.columns)


def test_a_data_frame_is_read_by_its_entries():
    assert eb.Amplitudes(Frame([[0.6], [0.8]])).settings() == {"amplitudes": ["0.6", "0.8"]}
    assert eb.Fock(Frame([[1], [0]])).occupations == [1, 0]
    for read in (eb.Amplitudes, eb.Roots, eb.Fock, lambda levels: eb.Richardson(levels, 1, 1)):
        with pytest.raises(InputError):
            read(Frame([[1, 0]]))


@pytest.mark.parametrize("entries", [[], [2**53 + 1, 1], [2**54 - 1, 1], [np.nan, 1.0]])
def test_entries_that_doubles_cannot_hold_are_kept_as_given(entries):
    assert state_arrays.state_array(entries) == (None, entries)


def test_a_state_in_doubles_is_charged_for_its_decimals(monkeypatch):
    """Each is within u of its double, relatively, unless it underflows."""
    monkeypatch.setattr(RoundedVector, "normalised", lambda vector: vector)
    array = np.array([0.6, 0.8j])
    least = Fraction(norm_above(array)) / 2**53 + Fraction(format_of(array.dtype).floor)
    assert least <= state_arrays.unit_state(array).error < 2 * least


def test_a_tiny_start_is_not_taken_for_zero():
    model = eb.Dimer(1, HIDDEN, 1)
    with pytest.raises(NeedsPrecision, match="zero vector"):
        eb.Amplitudes([HIDDEN, 0]).vector(model, ZERO)
    with pytest.raises(NeedsPrecision, match="c could not be told from 0"):
        from_roots(model, [1])


def test_a_misspelt_checksum_is_not_passed_over(tmp_path):
    for name in ("a.npy", "a.txt"):
        (tmp_path / name).touch()
    assert named_file({"file": str(tmp_path / "a.npy")}).name == "a.npy"
    for table in ({"file": str(tmp_path / "a.npy"), "sha": "0"}, {"file": str(tmp_path / "a.txt")}):
        with pytest.raises(InputError, match="expected the name"):
            named_file(table)


def test_a_kind_is_known_by_its_exact_name():
    assert [known_class(kind) for kind in ("t-v", "t_v", "ising")] == [eb.TV, None, None]


@pytest.mark.parametrize(
    ("limit", "call"),
    [
        ("DIMENSION", lambda: eb.XXZ(3, 1).operators()),
        ("DIMENSION", lambda: eb.XXZ(3, 1)._spectrum({})),
        ("DIMENSION", lambda: eb.Richardson([0, 1, 2], 1, 1).operators()),
        ("DIMENSION", lambda: eb.Dimer(2, 1, 1).rounded_operators()),
        ("DIMENSION", lambda: eb.Dimer(2, 1, 1).require_sparse_basis()),
        ("DIMENSION", lambda: eb.Roots([1, 2]).rounded(eb.Dimer(2, 1, 1), ZERO, 1)),
        ("SPARSE_DIMENSION", lambda: eb.XXZ(3, 1).rounded_operators()),
        ("SPARSE_DIMENSION", lambda: eb.Richardson([0, 1, 2], 1, 1).rounded_operators()),
        ("SPARSE_DIMENSION", lambda: Model.energies(m := eb.XXZ(3, 1), at_start(m), 20)),
    ],
)
def test_a_basis_past_its_limit_is_refused(monkeypatch, limit, call):
    """The bounds on rounding in doubles assume a limit on the number of rows."""
    monkeypatch.setattr(limits, limit, 3)
    call()
    monkeypatch.setattr(limits, limit, 2)
    with pytest.raises(InputError, match="basis states"):
        call()


def test_one_level_is_not_given_for_a_whole_spectrum(monkeypatch):
    monkeypatch.setattr(limits, "DIMENSION", 2)
    matrix = RoundedMatrix.exact(np.diag(np.arange(30.0)) - np.eye(30, k=1) - np.eye(30, k=-1))
    (level,) = levels_in_doubles(lambda: matrix, 30, 0, 5)
    assert level.energy.overlaps(arb(np.linalg.eigvalsh(matrix.table.toarray())[0], 1e-9))
    with pytest.raises(InputError, match="one at a time"):
        levels_in_doubles(lambda: matrix, 30, None, 5)
