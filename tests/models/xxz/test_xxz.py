"""The XXZ ring against a plain matrix, and against Bethe's own wave function."""

import math
import pickle
from itertools import combinations, permutations
from pathlib import Path

import mpmath
import numpy as np
import pytest
from flint import acb, arb

import exactbethe as eb
from exactbethe.arithmetic.expression import Expression, constant
from exactbethe.arithmetic.precision import working
from exactbethe.models.xxz import baxter

RANGES = [1, -1, 0.3, -0.7, 2.25, -3]


def matrix(sites, down, anisotropy):
    basis = [frozenset(chosen) for chosen in combinations(range(sites), down)]
    result = np.zeros((len(basis),) * 2)
    for column, state in enumerate(basis):
        for site in range(sites):
            bond = {site, (site + 1) % sites}
            is_wall = len(bond & state) == 1
            result[column, column] += -anisotropy / 4 if is_wall else anisotropy / 4
            if is_wall:
                result[basis.index(state ^ bond), column] += 0.5
    return result


def wave_factors(roots, anisotropy):
    """e^(ik) of each root, in the manual's conventions."""
    size = abs(anisotropy)
    phi, eta = (lambda u: u), 1
    if size < 1:
        phi, eta = np.sinh, math.acos(anisotropy)
    elif size > 1:
        phi, eta = np.sin, math.acosh(size)
    sign = -1 if anisotropy <= -1 else 1
    return [sign * phi(u + 0.5j * eta) / phi(u - 0.5j * eta) for u in map(complex, roots)]


def wave_function(sites, factors, anisotropy):
    def weight(zs):
        pairs = combinations(zs, 2)
        return math.prod((1 + z * w - 2 * anisotropy * z) / (w - z) for z, w in pairs)

    terms = [(weight(zs), zs) for zs in permutations(factors)]
    return np.array(
        [
            sum(a * math.prod(z**x for z, x in zip(zs, places)) for a, zs in terms)
            for places in combinations(range(sites), len(factors))
        ]
    )


def holds(ball, value, digits=30):
    with working(400):
        value = value() if callable(value) else value
        parts = (ball.real, ball.imag) if isinstance(ball, acb) else (ball,)
        limit = arb(1).max(abs(ball)) / arb(10) ** digits
        return ball.contains(value) and all(part.rad() < limit for part in parts)


def certified(*arguments, **options):
    result = eb.roots(eb.XXZ(*arguments), **options)
    assert result.verdict == "certified", result.reason
    return result


def values_of(model):
    return model.values_at(Expression.exact(0))


@pytest.mark.parametrize("anisotropy", [*RANGES, 0, 0.5, -0.5])
def test_every_small_sector_is_complete_and_in_order(anisotropy):
    for sites in range(2, 7):
        for down in range(sites + 1):
            result = certified(sites, down, anisotropy)
            assert result.complete
            assert [level.index for level in result.states] == list(range(math.comb(sites, down)))
            expected = np.linalg.eigvalsh(matrix(sites, down, anisotropy))
            assert [float(s.energy) for s in result.states] == pytest.approx(expected, abs=1e-12)
            for level in result.states:
                assert level.roots is not None or anisotropy not in RANGES
                assert level.roots is None or len(level.roots) + level.roots_at_infinity == down


@pytest.mark.parametrize("anisotropy", RANGES)
@pytest.mark.parametrize(("sites", "down"), [(6, 3), (7, 2), (5, 3)])
def test_roots_give_orthogonal_eigenvectors_of_their_momentum(sites, down, anisotropy):
    regular = [
        level
        for level in certified(sites, down, anisotropy).states
        if "singular" not in level.details and not level.roots_at_infinity
    ]
    assert regular or (anisotropy == 1 and 2 * down > sites)
    hamiltonian, vectors = matrix(sites, down, anisotropy), []
    for level in regular:
        factors = wave_factors(level.roots, anisotropy)
        vector = wave_function(sites, factors, anisotropy)
        vectors.append(vector / np.linalg.norm(vector))
        assert hamiltonian @ vectors[-1] == pytest.approx(
            float(level.energy) * vectors[-1], abs=1e-7
        )
        assert math.prod(factors) == pytest.approx(np.exp(1j * float(level.details["momentum"])))
    overlaps = np.array([[np.vdot(a, b) for a in vectors] for b in vectors]).reshape(
        len(vectors), len(vectors)
    )
    assert overlaps == pytest.approx(np.eye(len(vectors)), abs=1e-7)


def test_four_sites_in_closed_form():
    ground, _, *zeros, top = certified(4, 2, digits=50).states
    assert holds(ground.energy, -2, 50)
    assert holds(ground.roots[0], lambda: -1 / arb(12).sqrt(), 50)
    singular = zeros[1]
    assert singular.details["singular"] and holds(singular.energy, 0, 50)
    assert holds(singular.roots[0], acb(0, -0.5), 50) and holds(singular.roots[1], acb(0, 0.5), 50)
    labels = [(level.details["wave_number"], level.details["spin"]) for level in zeros]
    assert labels == [(1, 1), (2, 0), (3, 1)]
    assert (top.roots, top.roots_at_infinity, top.details["spin"]) == ([], 2, 2)


def test_published_ground_state_of_six_sites():
    """E₀ = −(2 + √13)/2."""
    assert holds(certified(6, 3, state=0).states[0].energy, lambda: -(2 + arb(13).sqrt()) / 2)


def test_published_ground_state_of_sixteen_sites():
    """E₀/L − 1/4, from arXiv:cond-mat/9809163."""
    (level,) = certified(16, 8, state=0).states
    with working(200):
        assert abs(level.energy / 16 - 0.25 + arb("0.696393522538549")) < 1e-15
    assert "Perron-Frobenius" in level.proof


@pytest.mark.parametrize("anisotropy", ["1", "0", "0.5", "-0.999", "1.5", "40"])
@pytest.mark.parametrize("down", [1, 3, 4, 6])
def test_bethe_equations_alone_give_the_diagonalized_ground_state(down, anisotropy):
    model = eb.XXZ(8, down, anisotropy)
    alone = model.edge_level(values_of(model), 0, 30)
    assert "rests_on" not in alone.details
    (exact,) = certified(8, down, anisotropy, state=0).states
    assert holds(alone.energy, exact.energy.mid())
    assert all(holds(a, b.mid()) for a, b in zip(alone.roots, exact.roots, strict=True))
    assert alone.roots_at_infinity == exact.roots_at_infinity
    assert alone.details["wave_number"] == exact.details["wave_number"]
    assert alone.details.get("spin") == exact.details.get("spin")


def test_long_free_ring_in_closed_form():
    result = certified(64, 32, 0, state=0)
    assert holds(result.states[0].energy, lambda: -1 / (arb.pi() / 64).sin())
    assert not result.complete and "rests_on" not in result.states[0].details


def test_near_exact_strings_solve_the_bethe_equations():
    states = certified(24, 2, digits=60).states
    strings = [s for s in states if s.roots and abs(s.roots[0].imag) > 0.4]
    regular = [s.roots for s in strings if "singular" not in s.details]
    with working(400):
        assert min(float(abs(v - u - acb(0, 1))) for u, v in regular) < 1e-18
        for u, v in regular:
            left = ((u + acb(0, 0.5)) / (u - acb(0, 0.5))) ** 24
            ratio = left * (u - v - acb(0, 1)) / (u - v + acb(0, 1))
            assert holds(ratio, 1, 30)


def test_an_eigenstate_with_a_triple_root():
    (level,) = [s for s in certified(5, 3, 2.5).states if s.energy.contains(-1.375)]
    assert len(level.roots) == 3 and all(holds(u, lambda: arb.pi() / 2) for u in level.roots)


def test_one_state_is_the_same_as_in_the_list():
    listed = certified(6, 2).states
    for index in (3, 4, 5, -1):
        (alone,) = certified(6, 2, state=index, digits=45).states
        assert alone.details["wave_number"] == listed[index].details["wave_number"]
        assert all(holds(b, a.mid()) for a, b in zip(alone.roots, listed[index].roots, strict=True))


def test_root_of_unity_says_where_roots_are_not_unique():
    result = certified(6, 2, 0)
    rootless = [level for level in result.states if level.roots is None]
    assert len(rootless) == 2 and all(holds(level.energy, 0) for level in rootless)
    assert "root of unity" in result.notes[0]


@pytest.mark.parametrize(("sites", "anisotropy"), [(6, "0.5"), (10, "cos(pi/5)")])
def test_one_magnon_of_momentum_eta_is_at_infinity(sites, anisotropy):
    states = certified(sites, 1, anisotropy).states
    infinite = [s.details["wave_number"] for s in states if s.roots_at_infinity]
    assert infinite == [1, sites - 1]


def test_next_to_a_root_of_unity_every_root_is_finite():
    states = certified(6, 2, "0.5 + 1e-60").states
    assert all(len(level.roots) == 2 for level in states)
    assert max(float(abs(u)) for level in states for u in level.roots) > 30


def test_a_root_of_unity_that_is_not_known_exactly_claims_no_infinite_root():
    states = certified(8, 1, "sqrt(2)/2").states
    assert [s.details["wave_number"] for s in states if s.roots is None] == [1, 7]


@pytest.mark.parametrize("anisotropy", ["1 + 1e-40", "-1 + 1e-40", "1e30"])
def test_extreme_anisotropies(anisotropy):
    """Two magnons on four sites have the level (−Δ − √(Δ² + 8))/2."""
    with working(600):
        delta = constant(anisotropy).real_ball()
        expected = (-delta - (delta * delta + 8).sqrt()) / 2
    assert holds(certified(4, 2, anisotropy).states[0].energy, expected)


def test_a_wrong_tq_relation_is_refuted(monkeypatch):
    row = baxter.Baxter._row
    monkeypatch.setattr(baxter.Baxter, "_row", lambda s, w, x, n: row(s, w, x + 2.0**-60, n))
    assert eb.roots(eb.XXZ(6, 2)).verdict == "refuted"


@pytest.mark.parametrize("anisotropy", RANGES)
def test_initial_roots_are_bethe_wave_function(anisotropy):
    model = eb.XXZ(5, 2, anisotropy)
    level = next(s for s in certified(5, 2, anisotropy).states if len(s.roots) == 2)
    with working(100):
        on_shell = eb.Roots(map(complex, level.roots)).vector(model, Expression.exact(0))
    expected = wave_function(5, wave_factors(level.roots, anisotropy), anisotropy)
    overlap = np.vdot(expected, list(map(complex, on_shell))) / np.linalg.norm(expected)
    assert abs(overlap) == pytest.approx(1)


def test_roots_left_out_make_a_descendant():
    with working(100):
        vector = eb.Roots([0]).vector(eb.XXZ(6, 3), Expression.exact(0))
    vector = np.array(list(map(complex, vector)))
    assert matrix(6, 3, 1) @ vector == pytest.approx(-0.5 * vector)
    with pytest.raises(eb.InputError, match="M = 3"):
        eb.Roots([0]).vector(eb.XXZ(6, 3, 0.3), Expression.exact(0))


def test_eigenvectors_and_energies_by_momentum():
    model = eb.XXZ(6, 3, 0.3)
    energies, vectors = np.linalg.eigh(matrix(6, 3, 0.3))
    assert list(map(float, model.energies(values_of(model), 30))) == pytest.approx(energies)
    for index in (0, 1, 2, 19):
        expected = vectors[:, index]
        expected *= np.sign(expected[np.abs(expected) > 1e-9][0])
        with working(100):
            found = model.eigenvector(values_of(model), index)
        assert list(map(complex, found)) == pytest.approx(expected, abs=1e-12)
    run = eb.evolve(model, eb.Eigenstate(3), times=[1])
    assert run.verdict == "undecided" and "degenerate" in run.reason


def test_driven_anisotropy():
    model = eb.XXZ(4, 2, [{"until": 1, "value": 0.5}, {"value": -2}])
    run = eb.evolve(model, eb.Fock(1, 0, 1, 0), times=[1.5])
    with mpmath.workdps(50):
        first, second = (mpmath.matrix(matrix(4, 2, delta).tolist()) for delta in (0.5, -2))
        expected = (mpmath.expm(-0.5j * second) * mpmath.expm(-1j * first))[:, 1]
        texts = [(str(z.real), str(z.imag)) for z in expected]
    assert all(holds(a, lambda z=z: acb(*z)) for a, z in zip(run.samples[0].amplitudes, texts))


@pytest.mark.parametrize(
    ("sites", "roots", "words"),
    [
        (6, [0.5j, -0.5j, 0.4052327261871813], "unphysical singular"),
        (6, [1e-7 + 0.5j, 1e-7 - 0.5j, 0.4052327], "unphysical singular set: it nearly"),
        (4, [(1 + 2**0.5) / 2] * 2, "repeated roots"),
        (4, [0.3, -0.3], "no solution nearby"),
        (6, [0.5j, -0.5j, 0], None),
        (4, [12**-0.5, -(12**-0.5)], None),
    ],
)
def test_rejections_are_explained(sites, roots, words):
    model = eb.XXZ(sites, len(roots))
    with working(100):
        reason = model.explain_rejection(values_of(model), list(map(acb, roots)), arb(1e-9))
    assert reason is None if words is None else reason.startswith(words)


@pytest.mark.parametrize("anisotropy", [*RANGES, 0.5, -0.5])
@pytest.mark.parametrize(("sites", "down"), [(6, 3), (6, 4), (5, 3), (8, 2)])
def test_no_true_set_is_explained_away(sites, down, anisotropy):
    model = eb.XXZ(sites, down, anisotropy)
    sets = [level.roots for level in eb.roots(model).states if level.roots is not None]
    with working(100):
        assert {model.explain_rejection(values_of(model), s, arb(1e-12)) for s in sets} == {None}


@pytest.mark.parametrize(
    ("arguments", "state", "words"),
    [
        ((40, 20), None, "--state 0"),
        ((1000, 500), 1, "too large"),
        ((999, 998, 0.3), None, "998 roots"),
        ((1, 0), None, "sites"),
        ((4, 5), None, "M"),
        ((4, 2, "1j"), None, "anisotropy"),
    ],
)
def test_refusals(arguments, state, words):
    with pytest.raises(eb.InputError, match=words):
        eb.roots(eb.XXZ(*arguments), state=state)


def test_model_pickles_and_round_trips():
    model = eb.XXZ(6, 2, "cos(t)")
    assert pickle.loads(pickle.dumps(model)).settings() == model.replace().settings()
    assert eb.roots(model).states[0].details["spin"] == 1


def test_the_manuals_example_runs():
    manual = Path(__file__).parents[3] / "docs" / "chains.md"
    code = manual.read_text(encoding="utf-8").split("```python\n")[1].split("```")[0]
    names = {}
    exec(code, names)
    assert names["ring"].verdict == names["pairs"].verdict == "certified"
