"""Richardson's model against a plain matrix in mpmath, and against his own wave function."""

from itertools import combinations

import mpmath
import numpy as np
import pytest
from flint import acb, arb

import exactbethe as eb
from exactbethe.arithmetic.expression import Expression, constant
from exactbethe.arithmetic.precision import working
from exactbethe.models.chains.sector import Sector
from exactbethe.models.richardson import pairing
from exactbethe.models.richardson.ground import extreme_level

START = Expression.exact(0)


def rows(levels, pairs, g):
    basis = [set(chosen) for chosen in combinations(range(len(levels)), pairs)]
    return [
        [
            sum(2 * levels[i] for i in a) - g * pairs if a == b else -g * (len(a - b) == 1)
            for a in basis
        ]
        for b in basis
    ]


def energies(levels, pairs, g):
    with mpmath.workdps(120):
        matrix = mpmath.matrix(
            rows([mpmath.mpf(str(x)) for x in levels], pairs, mpmath.mpf(str(g)))
        )
        return [str(value) for value in mpmath.eigsy(matrix, eigvals_only=True)]


def holds(ball, value, digits=30):
    with working(400):
        parts = (ball.real, ball.imag) if isinstance(ball, acb) else (ball,)
        limit = arb(1).max(abs(ball)) / arb(10) ** digits
        return ball.contains(type(ball)(value)) and all(part.rad() < limit for part in parts)


def certified(*arguments, **options):
    result = eb.roots(eb.Richardson(*arguments), **options)
    assert result.verdict == "certified", result.reason
    return result


@pytest.mark.parametrize("g", [0.4, -1, 0, 1e-40, 1e20])
@pytest.mark.parametrize(
    ("levels", "pairs"),
    [
        ([0, 1, 2, 3], 2),
        ([2.5, -1, 0.3, 7, 1], 3),
        ([0, 0, 1, 1, 1], 2),
        ([1, 1, 1, 1], 2),
        ([0, 1e-30, 1], 1),
        ([0, 1, 2], 0),
        ([0, 1, 2], 3),
        ([5], 1),
    ],
)
def test_energies_are_complete_and_are_sums_of_roots(levels, pairs, g):
    result = certified(levels, pairs, g)
    assert result.complete
    for level, expected in zip(result.states, energies(levels, pairs, g), strict=True):
        assert holds(level.energy, expected)
        assert len(level.roots) == pairs and level.roots_at_infinity == 0
        with working(400):
            assert sum(level.roots, acb(0)).contains(acb(expected))


@pytest.mark.parametrize("g", [0.5055, -0.8])
def test_roots_solve_the_equations_and_give_an_orthonormal_eigenbasis(g):
    """Equal spacing makes levels degenerate, so only the charges tell their states apart."""
    levels = [0, 0.5, 1, 1.5, 2, 2.5]
    model, vectors = eb.Richardson(levels, 3, g), []
    for level in eb.roots(model, digits=40).states:
        with working(300):
            for n, e in enumerate(level.roots):
                poles = sum(1 / (2 * x - e) for x in levels)
                others = sum(2 / (f - e) for j, f in enumerate(level.roots) if j != n)
                assert holds(arb(str(g)) * (poles - others), 1)
            vector = eb.Roots(map(complex, level.roots)).vector(model, START)
        vectors.append(np.array(list(map(complex, vector))))
        assert rows(levels, 3, g) @ vectors[-1] == pytest.approx(
            float(level.energy) * vectors[-1], abs=1e-9
        )
    assert np.conj(vectors) @ np.transpose(vectors) == pytest.approx(np.eye(20), abs=1e-9)


def test_published_ground_state():
    """From github.com/Uni20-dev/bethe, in double precision."""
    (level,) = certified([0, 1, 2, 3], 2, 1, state=0).states
    assert float(level.energy) == pytest.approx(-1.4896521553638475, abs=1e-14)
    assert holds(level.energy, energies([0, 1, 2, 3], 2, 1)[0])


def test_critical_coupling_puts_two_roots_on_a_pole():
    result = certified([0, 1, 2, 3], 2, "2/3", digits=50)
    ground = result.states[0]
    assert all(holds(ball, 0, 50) for ball in [ground.energy, *ground.roots])
    assert ground.details["singular"] and "singular" not in result.states[1].details
    assert "critical" in result.notes[0]


def test_next_to_the_critical_coupling_roots_split_as_a_square_root():
    (level,) = certified([0, 1, 2, 3], 2, "2/3 + 1e-40", state=0).states
    assert all(1e-21 < abs(root.imag) < 1e-19 for root in level.roots)
    assert "singular" not in level.details


def test_without_coupling_roots_are_the_occupied_levels():
    found = [[float(e.real) for e in level.roots] for level in certified([1, 2, 4], 2, 0).states]
    assert found == [pytest.approx(pair) for pair in ([2, 4], [2, 8], [4, 8])]


@pytest.mark.parametrize(
    ("index", "g"), [(0, "0.3"), (0, "25"), (0, "0"), (19, "-2"), (0, "-2"), (19, "0.7")]
)
def test_continuation_gives_the_diagonalized_state(index, g):
    levels = [3, 0, 0.2, 1.7, 1.75, -4]
    alone = extreme_level(Sector(6, 3), list(map(constant, levels)), constant(g), index, 30)
    (exact,) = certified(levels, 3, g, state=index).states
    assert alone.index == index and holds(alone.energy, exact.energy.mid())
    assert all(holds(a, b.mid()) for a, b in zip(alone.roots, exact.roots, strict=True))


def test_continuation_ends_on_a_critical_coupling():
    level = extreme_level(Sector(4, 2), list(map(constant, range(4))), constant("2/3"), 0, 30)
    assert all(holds(ball, 0) for ball in [level.energy, *level.roots])


def test_ground_state_beyond_diagonalization():
    (level,) = certified(range(24), 12, 0.7, state=0).states
    assert "Perron-Frobenius" in level.proof and "rests_on" not in level.details
    with working(300):
        for n, e in enumerate(level.roots):
            others = sum(2 / (f - e) for j, f in enumerate(level.roots) if j != n)
            assert holds(arb("0.7") * (sum(1 / (2 * x - e) for x in range(24)) - others), 1, 25)
    assert level.energy < 12 * 11 - 0.7 * 12


def test_a_repulsive_ground_state_says_that_it_rests_on_continuation():
    result = certified(range(16), 8, -0.2, state=0)
    assert result.states[0].details["rests_on"] == "continuation"
    assert "rests on continuation" in result.notes[0]


def test_crowded_levels_are_followed_without_proof_and_say_so():
    levels = [0, 1e-12, 1, 2, 3, 4]
    arguments = Sector(6, 3), list(map(constant, levels)), constant(1), 0, 30
    level, (exact,) = extreme_level(*arguments), certified(levels, 3, 1, state=0).states
    assert "numerical continuation" in level.proof and level.details["rests_on"] == "continuation"
    assert holds(level.energy, exact.energy.mid())
    assert all(holds(a, b.mid()) for a, b in zip(level.roots, exact.roots, strict=True))
    assert extreme_level(*arguments, must_rank=True) is None


def test_wrong_charges_are_refuted(monkeypatch):
    level = pairing.Pairing.level
    monkeypatch.setattr(
        pairing.Pairing, "level", lambda s, e, m: level(s, e, [*m[:-1], m[-1] + 2.0**-60])
    )
    assert eb.roots(eb.Richardson([0, 1, 2, 3], 2, 1)).verdict == "refuted"


def test_driven_levels_and_coupling():
    """While only the levels act, a basis state gains the phase −∫ 2ε dt."""
    g = [{"until": 1, "value": 0}, {"value": 0.5}]
    run = eb.evolve(eb.Richardson(["t", 1, 3], 1, g), eb.Fock(1, 0, 0), times=[1])
    with working(300):
        assert holds(run.samples[0].amplitudes[0], acb(0, -1).exp())
    assert holds(run.observables["energy"][0], 1.5)


@pytest.mark.parametrize(
    ("roots", "words"),
    [([0, 2], "unphysical singular"), ([1, 1], "repeated"), ([1, 3], "no solution nearby")],
)
def test_rejections_are_explained(roots, words):
    model = eb.Richardson([0, 1, 2, 3], 2, 1)
    values, true_set = model.values_at(START), eb.roots(model).states[0].roots
    with working(100):
        assert model.explain_rejection(values, list(map(acb, roots)), arb(1e-9)).startswith(words)
        assert model.explain_rejection(values, true_set, arb(1e-9)) is None


@pytest.mark.parametrize(
    ("arguments", "state", "words"),
    [
        ((range(64), 32, 1), None, "--state 0"),
        (([0] * 64, 32, 1), 0, "distinct"),
        ((64, 32, 1), None, "levels"),
        (([], 0, 1), None, "levels"),
        ((range(10**9), 1, 1), None, "levels"),
        (([0, "x"], 1, 1), None, r"levels\[1\]"),
        (([0, 1], 3, 1), None, "M"),
    ],
)
def test_refusals(arguments, state, words):
    with pytest.raises(eb.InputError, match=words):
        eb.roots(eb.Richardson(*arguments), state=state)


def test_bad_initial_states_are_refused():
    model = eb.Richardson([0, 1, 2], 1, 1)
    with pytest.raises(eb.InputError, match="pole"):
        eb.Roots([2]).vector(model, START)
    with pytest.raises(eb.InputError, match="3 occupations"):
        eb.Fock(1, 1, 0).vector(model, START)
