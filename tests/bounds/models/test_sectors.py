"""The roots of a whole sector are published only for the state whose polynomial is proved."""

from types import SimpleNamespace

import mpmath
import pytest
from flint import acb, acb_poly, arb

import exactbethe as eb
from exactbethe.arithmetic.expression import Expression
from exactbethe.errors import InputError, NeedsPrecision, Refuted
from exactbethe.models.chains.rejection import boxes_around
from exactbethe.models.richardson.pairing import Pairing
from exactbethe.models.richardson.rejection import pairing_rejection
from exactbethe.models.spins import levels as spin_levels
from exactbethe.models.spins.families import XXZFamily
from exactbethe.models.xxz import levels, open_chain, twisted
from exactbethe.models.xxz.baxter import Baxter, null_polynomial
from exactbethe.models.xxz.family import RingFamily
from exactbethe.models.xxz.phantoms import finite_part
from exactbethe.models.xxz.rapidities import may_be_root_of_unity, order_of_q, rapidities
from exactbethe.models.xxz.rejection import _is_unphysical, ring_rejection
from exactbethe.solvers.root_clusters import RootSet
from exactbethe.solvers.sparse import SparseMatrix

ZERO = Expression.of(0)
BLUR = acb(arb(0, 1e-12))


def magnons_of(model):
    return model.magnons(model.values_at(ZERO), False)


def chart_at(anisotropy):
    return rapidities(Expression.of(anisotropy))


def ring_state(anisotropy, twist):
    """The ring, and the arguments of `_level` for one magnon of wave number 0."""
    solve = twisted.ring_states(magnons_of(eb.XXZ(3, 1, anisotropy, twist=twist)), 5)[0].solve
    return solve.func.__self__, solve.args


@pytest.mark.parametrize("twist", [0, 0.3])
def test_roots_must_have_the_energy_and_momentum_of_their_state(twist):
    ring, (number, energy, *rest) = ring_state(0.3, twist)
    assert len(ring._level(number, energy, *rest).roots) == 1
    with pytest.raises(Refuted, match="energy"):
        ring._level(number, energy + 0.01, *rest)
    with pytest.raises(Refuted, match="momentum"):
        ring._level(number + 1, energy, *rest)


@pytest.mark.parametrize(("module", "twist"), [(levels, 0), (twisted, 0.3)])
def test_a_root_near_infinity_is_not_counted_there(monkeypatch, module, twist):
    ring, arguments = ring_state(0.5, twist)
    for point, infinite in (acb(0), 1), (BLUR, 0):
        monkeypatch.setattr(module, "enclose_roots", lambda _, w=point: RootSet([w], 0, True))
        assert ring._level(*arguments).roots_at_infinity == infinite


@pytest.mark.parametrize("twist", [0, 0.3])
def test_a_leading_coefficient_must_be_told_from_zero(twist):
    ring, _ = ring_state(0.3, twist)
    ring.baxter = SimpleNamespace(polynomial=lambda *_: acb_poly([1, BLUR]))
    with pytest.raises(NeedsPrecision, match="infinity"):
        ring._polynomial(*([[]] if twist else [[], 1]))


@pytest.mark.parametrize(
    ("anisotropy", "twist", "infinite"),
    [(0.5, 0, 0), (0.5, "pi", 2), (-0.5, 0, 2), (-0.5, "pi", 0), (0.5, "2*pi", 0)],
)
def test_one_magnon_is_at_infinity_where_its_momentum_is_eta(anisotropy, twist, infinite):
    states = twisted.ring_states(magnons_of(eb.XXZ(3, 1, anisotropy, twist=twist)), 5)
    assert sum(state.solve().roots_at_infinity for state in states) == infinite


def test_only_a_twist_of_whole_half_turns_proves_a_root_infinite():
    orders = [ring_state(0.5, twist)[0].order for twist in ("pi", 0.3)]
    assert orders == [6, None]


def test_whole_turns_of_the_twist_move_the_wave_number():
    model = eb.XXZ(3, 1, 0, twist="2*pi")
    for state in model.joint_states(model.values_at(ZERO), 5, 64):
        momentum = model.momentum(model.values_at(ZERO), None, state.labels[0])["momentum"]
        assert abs(momentum.cos() - state.energy) < 1e-12


@pytest.mark.parametrize(
    ("sites", "anisotropy", "roots", "has_spin"),
    [(3, 1, 1, True), (3, -1, 2, False), (3, 0.3, 2, False), (4, -1, 1, True)],
)
def test_an_odd_ring_has_fewer_symmetries(sites, anisotropy, roots, has_spin):
    ring = levels.Ring(eb.XXZ(sites, sites - 1).sector, Expression.of(anisotropy), 5)
    assert (ring.baxter.magnons, ring.has_spin) == (roots, has_spin)


@pytest.mark.parametrize(
    ("sites", "blur", "is_proved"), [(6, 1e-12, True), (4, 1e-12, False), (6, 0.9, False)]
)
@pytest.mark.parametrize("power", [0, 1])
def test_an_outer_coefficient_is_zero_only_at_a_proved_resonance(power, sites, blur, is_proved):
    """At Δ = 1/2, q has the order 6, and one magnon is at infinity if 6 divides L."""
    coefficients = [acb(1) if k == power else acb(arb(0, blur)) for k in range(2)]
    found = finite_part(Baxter(sites, 1, chart_at(0.5)), acb_poly(coefficients), 6)
    assert found[1 - power].is_zero() if is_proved else found is None


@pytest.mark.parametrize(
    ("anisotropy", "order", "may_be"),
    [
        ("1/2", 6, True),
        ("cos(pi/5)", 10, True),
        ("cos(2*pi/5)", 5, True),
        ("cos(pi/5 + 1/7)", None, False),
        ("1/3", None, False),
        ("sqrt(5)", None, False),
    ],
)
def test_the_order_of_q(anisotropy, order, may_be):
    value = Expression.of(anisotropy)
    assert (order_of_q(value), may_be_root_of_unity(value, 10)) == (order, may_be)


def test_a_twist_is_resonant_at_a_power_of_q():
    found = [
        twisted._may_be_resonant(magnons_of(eb.XXZ(2, 1, "cos(1)", twist=x))) for x in (2, 2.5)
    ]
    assert found == [True, False]


def test_an_anisotropy_must_be_told_from_the_end_of_its_range():
    with pytest.raises(NeedsPrecision, match="told from ±1"):
        chart_at("exp(1e-40)")
    with pytest.raises(NeedsPrecision, match="end of its range"):
        XXZFamily([2, 1], Expression.of("1e-40"))._r_matrix()
    with pytest.raises(InputError, match="above 0 for a spin 1"):
        XXZFamily([1, 2], Expression.of(-0.5))


@pytest.mark.parametrize("row", [[arb(1, 0.01), -1], [1, arb(-1, 0.01)]])
def test_a_null_polynomial_holds_that_of_every_point_of_its_rows(row):
    lowest = null_polynomial([list(map(acb, row))])[0]
    assert lowest.contains(acb(0.991)) and lowest.contains(acb(1.009)) and lowest.rad() < 0.02


def test_a_polynomial_that_may_vanish_on_the_pole_is_singular():
    baxter = Baxter(4, 1, chart_at(1))
    assert [baxter.is_singular(acb_poly([BLUR - u, 1])) for u in (0.5j, 0.25j)] == [True, False]


def test_rows_with_no_null_polynomial_are_refuted():
    with pytest.raises(Refuted, match="TQ"):
        null_polynomial([[acb(1), acb(-1)], [acb(1), acb(-2)]])


def fermions():
    """Two on an open chain at Δ = 0.3, whose ends have no field."""
    return open_chain.OpenChain(magnons_of(eb.TV(4, 2, 0.6, boundary="open")), 5, 64)


def test_open_roots_must_have_the_energy_of_their_state():
    """A zero of Q is 1/(2 (cos k − Δ)), so these have Σ cos k = 2Δ + 3/4."""
    chain = fermions()
    chain._polynomial = lambda *_: acb_poly([2, -3, 1])
    assert len(chain._level(acb(2 * chain.delta + 0.75), acb(0), []).roots) == 2
    with pytest.raises(Refuted, match="energy"):
        chain._level(acb(1), acb(0), [])


def test_a_singular_pair_needs_its_energy_and_two_roots_on_the_pole():
    chain = fermions()
    chain._polynomial = lambda *_: acb_poly([0, 0, 1])
    assert chain._level(acb(chain.delta), acb(0), []).details["singular"]
    with pytest.raises(NeedsPrecision, match="pole"):
        chain._level(acb(1), acb(0), [])
    answers = iter([True, False])
    chain._holds_pole = lambda _: next(answers)
    with pytest.raises(NeedsPrecision, match="pole"):
        chain._level(acb(chain.delta), acb(0), [])


@pytest.mark.parametrize("coefficients", [[BLUR, 1, BLUR, 1], [1, 1, 1, BLUR]])
def test_open_roots_must_be_told_from_infinity_and_the_pole(monkeypatch, coefficients):
    monkeypatch.setattr(open_chain, "null_polynomial", lambda _: acb_poly(coefficients))
    with pytest.raises(NeedsPrecision, match="infinity or a pole"):
        fermions()._polynomial([], 3)


def test_a_square_root_around_zero_holds_every_root():
    root = open_chain.any_square_root(acb(arb(0, 4)))
    assert all(root.contains(acb(x)) for x in (2, -2, 2j, -2j)) and root.real.rad() < 2.1


def test_pair_energies_must_add_up_to_the_level():
    """At g = 0, one pair on the level 0 of the poles 0 and 2, which are scaled to ∓1."""
    pairing = Pairing(eb.Richardson([0, 1], 1, 0).sector, [arb(0), arb(2)], arb(0), 5)
    moments = pairing.moments([arb(1), arb(0)])
    assert pairing.level(arb(0), moments).details["singular"]
    with pytest.raises(Refuted, match="energy"):
        pairing.level(arb(2), moments)


def spin_chain(count, digits=5):
    model = eb.Spins("xxx", ["1/2", "1/2"], count, [0.6, -0.4], twist=0.7)
    values = model.values_at(ZERO)
    parts = model.hamiltonian(values), model._ansatz(values)
    return spin_levels._Chain(lambda: parts, model.algebra, model.basis, digits)


@pytest.mark.parametrize("index", [0, 1])
def test_spin_roots_are_given_only_to_a_level_that_stands_alone(index):
    chain = spin_chain(1)
    assert len(chain.level(index).roots) == 1
    chain.system.values[1 - index] += arb(0, 100)
    with pytest.raises(NeedsPrecision, match="matched"):
        chain.level(index)


def test_spin_roots_are_enclosed_and_not_only_guessed(monkeypatch):
    chain = spin_chain(1)
    (root,) = chain.level(0).roots
    monkeypatch.setattr(spin_levels, "_approx_roots", lambda *_: [root.mid() + 2e-7])
    assert chain.level(0).roots[0].overlaps(root)


def test_a_spin_level_needs_a_finite_and_narrow_energy():
    chain = spin_chain(0)
    assert chain.level(0).roots == []
    chain.hamiltonian = SparseMatrix.diagonal([arb.nan()])
    with pytest.raises(NeedsPrecision, match="matched"):
        chain.level(0)
    with pytest.raises(NeedsPrecision, match="30 digits"):
        spin_chain(0, 30)


def test_a_rejection_looks_everywhere_within_the_tolerance():
    (box,) = boxes_around([acb(arb(4, 1))], arb(0.125))
    assert box.contains(acb(5.625, 0.625)) and box.imag.rad() < 0.63


@pytest.mark.parametrize("options", [{"twist": 0.3}, {"boundary": "open"}])
def test_a_rejection_uses_no_equations_of_another_chain(options):
    reasons = [
        model.explain_rejection(model.values_at(ZERO), [acb(0.1)], arb(1e-9))
        for model in (eb.XXZ(4, 1), eb.XXZ(4, 1, **options))
    ]
    assert "no solution nearby" in reasons[0] and reasons[1] is None


def test_roots_without_a_value_get_no_reason():
    roots, tolerance = [acb(arb.nan())] * 2, arb(1e-9)
    assert ring_rejection(4, chart_at(1), roots, tolerance) is None
    assert pairing_rejection([arb(0)], arb(1), roots, tolerance) is None


def test_a_singular_set_has_exactly_one_pair_on_the_poles():
    pair = [acb(0.5j), acb(-0.5j)]
    assert _is_unphysical(5, chart_at(1), pair)
    assert not _is_unphysical(5, chart_at(1), [*pair, pair[0]])


@pytest.mark.parametrize("anisotropy", [0.25, 2])
def test_a_study_has_the_slopes_of_the_logarithmic_equations(anisotropy):
    phi, angle = (mpmath.sinh, mpmath.acos) if anisotropy < 1 else (mpmath.sin, mpmath.acosh)

    def equation(u, v, delta):
        shift = 1j * angle(delta)
        own = mpmath.log(phi(u + shift / 2) / phi(u - shift / 2))
        return 4 * own - mpmath.log(phi(u - v + shift) / phi(u - v - shift))

    model, point = eb.XXZ(4, 2, anisotropy), (0.25, -0.5, anisotropy)
    family = RingFamily(model, model.values_at(ZERO))
    drift = family.drifts([acb(0.25), acb(-0.5)])["anisotropy"][0]
    for found, orders in (-family.pair_slope(acb(0.75)), (0, 1, 0)), (drift, (0, 0, 1)):
        assert complex(found) == pytest.approx(complex(mpmath.diff(equation, point, orders)))


def test_an_open_chain_has_none_of_the_operators_of_a_ring():
    model = eb.XXZ(4, 2, boundary="open")
    assert model.creation(model.values_at(ZERO)) is None
    with pytest.raises(InputError, match="ring's equations"):
        RingFamily(model, model.values_at(ZERO))


def test_an_infinite_root_is_one_point_only_if_the_ring_is_isotropic():
    models = [eb.XXZ(2, 1, anisotropy) for anisotropy in (-1, 0.5, 1, 2)]
    points = [model.creation(model.values_at(ZERO)).at_infinity() for model in models]
    assert points == [-1, None, 1, None]
