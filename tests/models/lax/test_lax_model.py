import doctest
import random
from pathlib import Path

import pytest
from flint import acb, acb_mat, fmpq

import exactbethe as eb
from exactbethe.algebra import Gaudin, Lax, Monodromy, Rational, boson, dimer, gaudin_spin, spin
from exactbethe.arithmetic.expression import Expression
from exactbethe.arithmetic.precision import working
from exactbethe.models.symbols import Symbolic, by_monomial, expression_of
from tests.spin_oracle import BITS, Chain, assert_all_enclosed, evolved, misalignment


def transfer(ansatz, p, state):
    return ansatz.transfer(0, state)


def atom_and_mode(p):
    r = Rational(p.c)
    return Monodromy(r, [boson(r, p.w, orthonormal=True), spin(r, "1/2", orthonormal=True)])


def test_the_manual_prints_what_it_says():
    page = Path(__file__).parents[3] / "docs" / "general-method.md"
    outcome = doctest.testfile(
        str(page), module_relative=False, optionflags=doctest.ELLIPSIS, encoding="utf-8"
    )
    assert outcome.attempted > 10 and outcome.failed == 0


def test_the_dimer_from_its_lax_operators_has_the_dimers_states_and_roots():
    def hamiltonian(ansatz, p, state):
        return [(1, ansatz.transfer(0, state)), (-1 / p.c**2, state)]

    drives = {"c": "0.6 + 0.2*sin(t)", "delta": "cos(2*t)"}
    ours = eb.LaxModel(lambda p: dimer(p.c, p.delta, orthonormal=True), hamiltonian, 2, **drives)
    (got,) = eb.evolve(ours, eb.Eigenstate(0), [0.5], method="general", digits=12).samples
    (truth,) = eb.evolve(eb.Dimer(2, **drives), eb.Eigenstate(0), [0.5], digits=25).samples
    with working(BITS):
        assert_all_enclosed(got.amplitudes, truth.amplitudes, 1e-12)
        pair = (sorted(sample.roots, key=lambda z: float(z.real)) for sample in (got, truth))
        assert_all_enclosed(*pair, 1e-12)


def test_a_surplus_root_stays_where_it_was_given_with_a_driven_eta_and_a_jump():
    w = [{"until": 0.25, "value": 1}, {"value": "2 - t"}]
    model = eb.LaxModel(atom_and_mode, transfer, 2, c="0.5 + t/8", w=w)
    run = eb.evolve(model, eb.Roots(["1j", -3]), [0, 0.25, 0.5], method="general", digits=12)
    assert run.verdict == "certified" and "held fixed" in run.notes[0]
    assert run.samples[0].roots[0].contains(acb(0, 1))
    assert all(sample.roots[1].contains(-3) for sample in run.samples)


def test_a_gaudin_model_keeps_the_poles_of_its_b():
    def ansatz(p):
        return Gaudin([gaudin_spin("1/2", w, orthonormal=True) for w in (p.w, -2)], p.h)

    model = eb.LaxModel(ansatz, transfer, 1, w="1 + t/4", h="cos(t)")
    run = eb.evolve(model, eb.Eigenstate(0, h=2), [0, 1], method="general", digits=12)

    def chain(t):
        return Chain("gaudin", ["1/2"] * 2, [1 + t / 4, acb(-2)], t.cos())

    with working(BITS):
        truth = evolved(lambda t: chain(t).transfer(1), run.amplitudes[0], 1)
        assert_all_enclosed(run.amplitudes[1], truth, 1e-12)
        assert misalignment(chain(acb(1)).bethe_vector(run.samples[1].roots), truth) < 1e-12


def test_operators_b_that_do_not_commute_are_taken_in_their_order():
    site = Lax(lambda lam, n: (lam * (n + 1) + n, 1, 1, 3 + lam * n))
    chain = Monodromy(Rational(1), [site, site])

    def hopping(ansatz, p, state):
        return [
            (p.f, {(a + k, b - k): value})
            for (a, b), value in state.items()
            for k in (1, -1)
            if min(a + k, b - k) >= 0
        ]

    model = eb.LaxModel(lambda p: chain, hopping, 2, f="1 + t")
    run = eb.evolve(model, eb.Roots([1, "3j"]), [0, 0.125], method="general", digits=12)
    with working(BITS):
        rows = acb_mat([[0, 1, 0], [1, 0, 1], [0, 1, 0]])
        truth = evolved(lambda t: rows * (1 + t), run.amplitudes[0], acb(0.125))
        assert_all_enclosed(run.amplitudes[1], truth, 1e-12)
        roots = run.samples[1].roots
        forward, backward = (chain.bethe_vector(roots[::way]) for way in (1, -1))
        assert misalignment([forward[key] for key in model.basis], truth) < 1e-12
        assert misalignment([backward[key] for key in model.basis], truth) > 1e-3


def test_a_hamiltonian_that_is_hermitian_to_rounding_is_replaced_and_noted():
    def hamiltonian(ansatz, p, state):
        return [(1, ansatz.transfer(0, state)), ("1e-14j", state)]

    model = eb.LaxModel(atom_and_mode, hamiltonian, 1, c=0.5, w="t")
    assert "only to rounding" in model.notes[0]
    with working(BITS):
        assert model.hamiltonian(model.values_at(Expression.of(1)))[0, 0].imag.contains(0)


@pytest.mark.parametrize(
    ("ansatz", "hamiltonian", "words"),
    [
        (lambda p: dimer(p.c, p.w), transfer, "not Hermitian"),
        (atom_and_mode, lambda m, p, s: m.transfer(1j, s), "not Hermitian"),
        (atom_and_mode, lambda m, p, s: m.apply("B", 0, s), "must keep M = 2"),
        (atom_and_mode, lambda m, p, s: None, "must return a state"),
        (atom_and_mode, lambda m, p, s: [(1 / (p.w - 1j), s)], "divides by a sum"),
        (atom_and_mode, lambda m, p, s: [(1 / (p.w - p.w), s)], "divides by zero"),
        (lambda p: dimer(p.c, p.delta), transfer, "p.delta, which is no parameter"),
        (lambda p: dimer(p.c, p.w.exp()), transfer, "a parameter of its own"),
        (lambda p: dimer(p.c, p.w.sqrt()), transfer, "not a rational function"),
        (lambda p: dimer(p.c, p.w * 0.1), transfer, "not exact"),
        (lambda p: Gaudin([Lax(lambda lam, n: (lam.sin(), 1, 1, 0))]), transfer, "Use only"),
        (lambda p: Gaudin([Lax(lambda lam, n: (lam, 1))]), transfer, "four weights"),
        (lambda p: Gaudin([gaudin_spin()]), transfer, "0 basis states"),
        (atom_and_mode, lambda m, p, s: [(1 if p.w else 2, s)], "cannot be a condition"),
        (atom_and_mode, lambda m, p, s: [(1 if p.w == 0 else 2, s)], "cannot be a condition"),
        (lambda p: 3, transfer, "Monodromy or a Gaudin"),
        (None, transfer, "two functions"),
    ],
)
def test_bad_definitions_are_refused(ansatz, hamiltonian, words):
    with pytest.raises(eb.InputError, match=words):
        eb.LaxModel(ansatz, hamiltonian, 2, c=0.5, w="t")


@pytest.mark.parametrize(("w", "g"), [(1e15, "1e15*cos(t)"), ("1e-20*cos(t)", 1e-20)])
def test_a_one_way_coupling_is_refused_in_any_units(w, g):
    def hamiltonian(ansatz, p, state):
        return [(p.w, state), (p.g, {(1, 0): state[0, 1]} if (0, 1) in state else {})]

    with pytest.raises(eb.InputError, match="not Hermitian"):
        eb.LaxModel(atom_and_mode, hamiltonian, 1, c=0.5, w=w, g=g)


def test_terms_that_are_hermitian_only_together_are_accepted_without_a_note():
    def hamiltonian(ansatz, p, state):
        return [(1j * p.w / (1 + p.w), state), (1j / (1 + p.w), state), (3 - 1j, state)]

    model = eb.LaxModel(atom_and_mode, hamiltonian, 1, c=0.5, w="t")
    assert not model.notes and eb.roots(model).states[0].energy.contains(3)


@pytest.mark.parametrize(
    "hamiltonian",
    [
        lambda m, p, s: [(p.c * 0.1, s)],
        lambda m, p, s: {key: value * 0.1 for key, value in m.transfer(0, s).items()},
    ],
)
def test_a_ball_never_takes_a_float_as_its_nearest_double(hamiltonian):
    with pytest.raises(eb.InputError, match=r"0\.1 is not exact"):
        eb.LaxModel(atom_and_mode, hamiltonian, 2, c="sqrt(2)", w=1)


def test_constants_may_be_irrational_and_rational_ones_may_be_compared():
    def hamiltonian(ansatz, p, state):
        return [(p.c / 10 if p.w == 1 else 0, {k: v for k, v in state.items() if v != 0})]

    model = eb.LaxModel(atom_and_mode, hamiltonian, 1, c="sqrt(2)", w=1)
    energy = eb.roots(model).states[0].energy
    with working(BITS):
        assert_all_enclosed([acb(energy)], [acb(2).sqrt() / 10], 1e-30)


def test_operators_with_different_constants_are_not_the_same():
    first, second = (eb.LaxModel(atom_and_mode, transfer, 1, c=c, w=1) for c in (1, 2))
    assert first.creation({}).is_same(first.creation({}))
    assert not first.creation({}).is_same(second.creation({}))


def test_a_pole_of_the_hamiltonian_within_the_span_is_refused():
    model = eb.LaxModel(atom_and_mode, lambda m, p, s: m.transfer(1, s), 1, c="0.5 - t", w=1)
    with pytest.raises(eb.InputError, match=r"divisor 1 .* t = 0\.5"):
        eb.evolve(model, eb.Fock(1, 0), [1])


@pytest.mark.parametrize("seed", range(20))
def test_symbols_compute_what_rationals_do(seed):
    draw = random.Random(seed)
    numbers = [fmpq(draw.randrange(2, 10**6), 999_983) for _ in range(3)]
    pool = [*zip(map(Symbolic.atom, range(3)), numbers), (fmpq(2, 3), fmpq(2, 3)), (-2, fmpq(-2))]
    for _ in range(7):
        (a, x), (b, y) = draw.choice(pool), draw.choice(pool)
        a = a + 0 * pool[0][0]
        options = [(a + b, x + y), (b - a, y - x), (a - b, x - y), (b * a, x * y)]
        pool.append(draw.choice(options + ([(a / b, x / y), (b / a, y / x)] if x * y != 0 else [])))
    meanings = [Expression.of(str(value)) for value in numbers]
    with working(BITS):
        for symbolic, truth in pool:
            terms = by_monomial([((0, 0), symbolic)]).items()
            value = sum((expression_of(m, meanings).ball() * v[0, 0] for m, v in terms), acb(0))
            assert value.overlaps(acb(truth)) and value.rad() < 1e-60
