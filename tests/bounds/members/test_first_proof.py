"""A hypothesis of the first proof fails if just one unknown, root or level breaks it."""

from types import SimpleNamespace

import numpy as np
import pytest
from flint import acb, acb_mat, arb

import exactbethe as eb
from exactbethe.arithmetic.balls import identity
from exactbethe.arithmetic.expression import Expression
from exactbethe.arithmetic.precision import working
from exactbethe.audit import linear_form
from exactbethe.audit.rational_functions import Symbols
from exactbethe.errors import NeedsPrecision, Refuted, Undecided
from exactbethe.models.chains.magnons import solving
from exactbethe.models.ladders import levels
from exactbethe.models.level import Level
from exactbethe.models.spins.levels import _Chain
from exactbethe.models.xxz.baxter import null_polynomial
from exactbethe.models.xxz.eigenstates import _waves
from exactbethe.solvers import joint, root_clusters
from exactbethe.solvers.branches import derivative, tube
from exactbethe.solvers.branches.intervals import Intervals
from exactbethe.solvers.taylor import frame
from exactbethe.studies.collisions.approaches import enclose_approach
from exactbethe.studies.conditioning import chains
from exactbethe.studies.degeneracies import search
from exactbethe.studies.degeneracies.elimination import can_eliminate

ZERO, NAN = Expression.of(0), arb("nan")


def magnons_of(model):
    return model.magnons(model.values_at(ZERO), False)


def test_a_contraction_must_map_each_side_of_its_box_inward():
    assert tube.distance_bound(np.eye(2) / 2, np.array([0.4, 0.4]), np.ones(2)) is not None
    assert tube.distance_bound(np.eye(2) / 2, np.array([0.4, 0.6]), np.ones(2)) is None


@pytest.mark.parametrize(
    ("zero", "reach", "is_proved"), [(0, 0.1, True), (0.015, 0.1, False), (0, 0.007, False)]
)
def test_each_radius_must_hold_the_zero_and_fit_the_box(monkeypatch, zero, reach, is_proved):
    monkeypatch.setattr(tube, "approx_radii", lambda *_: (np.full(2, 0.01), 0.5))
    origin = Intervals.of(np.zeros(2))
    equations = SimpleNamespace(slopes=lambda *_: (Intervals.of(np.eye(2)), origin))
    node = tube.Node(np.zeros(2), Intervals.of(1), origin)
    start = Intervals.of(np.array([0.0, zero]))
    step = tube.prove_step(equations, start, node, node, np.array([0.1, reach]))
    assert (step.end is not None) is is_proved


def test_one_velocity_that_is_not_finite_is_refused(monkeypatch):
    """The last resort is a plain solution, whose entries FLINT may give one by one."""

    class Matrix(derivative.arb_mat):
        def solve(self, *_, **__):
            return SimpleNamespace(entries=lambda: [arb(1), NAN])

    def slopes(kind, *_):
        is_rough = kind is derivative.INTERVALS
        return (Intervals.of(np.eye(2)) if is_rough else np.eye(2)), [arb(1), NAN]

    monkeypatch.setattr(derivative, "arb_mat", Matrix)
    with pytest.raises(NeedsPrecision, match="derivative"):
        derivative.enclose_velocity(SimpleNamespace(slopes=slopes), [arb(0)] * 2, arb(0))


def test_one_joint_eigenvalue_that_is_not_finite_is_refused(monkeypatch):
    monkeypatch.setattr(joint, "widen", lambda centre, _: acb(NAN) if centre == 2 else centre)
    with pytest.raises(NeedsPrecision, match="joint eigenvalues"):
        joint.enclose_joint_spectrum([acb_mat([[1, 0], [0, 2]])], identity(2))


@pytest.mark.parametrize(
    ("discs", "bound"),
    [
        ([(1, 0.1), (20, 0.1)], arb(10)),
        ([(1, 1), (2.5 + 1.5j, 1), (-0.5, 1)], None),
        ([(1, 0.1), ("inf", 0.1)], None),
    ],
    ids=["one past the circle", "one pair that meets", "one with no finite centre"],
)
def test_each_disc_of_a_root_must_be_inside_and_alone(monkeypatch, discs, bound):
    """In the second case the boxes of the first two discs meet, and the discs do not."""
    discs = [root_clusters._Disc(acb(centre), arb(radius), 1) for centre, radius in discs]
    count, waiting = len(discs), iter(discs)
    monkeypatch.setattr(root_clusters, "_count_within", lambda *_: (count, bound))
    monkeypatch.setattr(root_clusters, "_single_disc", lambda *_: next(waiting))
    monkeypatch.setattr(root_clusters, "approx_groups", lambda *_: [[k] for k in range(count)])
    with pytest.raises(NeedsPrecision, match="separated"):
        root_clusters.enclose_roots([acb(1)] * (count + 1))


def test_one_mass_that_may_vanish_gives_no_frame(monkeypatch):
    monkeypatch.setattr(frame, "_least_masses", lambda *_: ([arb(1), arb(-1)], arb(0)))
    monkeypatch.setattr(frame, "approx_frame", lambda _: pytest.fail("a frame was tried"))
    envelope = SimpleNamespace(outer=SimpleNamespace(mass=[1, 1]), ellipse=arb(2))
    assert frame._prove(SimpleNamespace(masses=[], jacobians=[]), None, envelope) is None


def test_one_pair_of_real_roots_that_may_be_equal_is_refused(monkeypatch):
    monkeypatch.setattr(solving, "enclose_zero", lambda *_: [arb(-1), arb(1, 0.1), arb(1.1, 0.1)])
    magnons = magnons_of(eb.XXZ(6, 3, 0.5))
    with pytest.raises(NeedsPrecision, match="distinct"):
        solving.Branch(magnons, magnons.seas()[0]).enclose(np.zeros(3))


def test_one_repeated_root_builds_no_wave_function():
    def waves(*roots):
        return _waves(Level(0, arb(0), "", list(map(acb, roots))), magnons_of(eb.XXZ(6, 3)))

    assert len(waves(1, 2, 3)) == 3 and waves(1, 2, 2) is None


def test_one_row_that_fails_the_tq_relation_refutes():
    rows = [[1, -1], [0, 0], [1, -2]]
    with pytest.raises(Refuted, match="TQ"):
        null_polynomial([list(map(acb, row)) for row in rows])


@pytest.mark.parametrize(
    ("force", "vector", "words"),
    [([0, 1, 0], [1, 0], "do not solve"), ([0, 0, 0], [1, 0], "the state of")],
)
def test_one_equation_or_amplitude_that_disagrees_refutes(force, vector, words):
    form = SimpleNamespace(
        sides=lambda *_: ([acb(1)] * 3, list(map(acb, force))),
        amplitudes=lambda *_: [acb(1), acb(1)],
    )
    with pytest.raises(Refuted, match=words):
        levels._require_agreement(form, [acb(1), acb(2)], arb(0), list(map(acb, vector)), 5)


def test_operators_that_differ_in_one_drive_are_not_the_same():
    model = eb.XXZ(2, 1)
    first, second = (model.creation(model.values_at(ZERO)) for _ in range(2))
    first.drives, second.drives = [ZERO, ZERO], [ZERO, ZERO]
    assert first.is_same(second)
    second.drives[1] = Expression.of(1)
    assert not first.is_same(second)


def test_an_approach_is_measured_in_one_variable_throughout():
    def moment(time):
        return SimpleNamespace(
            time=time, separation=1 + abs(time - 1), variable="z" if time > 1 else "roots"
        )

    piece = SimpleNamespace(approx_trend=lambda time: time - 1, moment=moment)
    change = SimpleNamespace(narrowed=lambda *_: SimpleNamespace(ball=arb(1)))
    with pytest.raises(NeedsPrecision, match="was not proved"):
        enclose_approach(piece, change, 5)


def test_one_distance_that_may_be_zero_leaves_the_jacobian_uninverted(monkeypatch):
    distances = {"separation": arb(1), "pole_distance": arb(0, 1e-9)}
    monkeypatch.setattr(chains, "_distances", lambda *_: distances)
    monkeypatch.setattr(chains, "_jacobian", lambda *_: identity(2))
    family, level = SimpleNamespace(drifts=lambda _: {}), Level(0, arb(0), "", [acb(1), acb(2)], 0)
    with pytest.raises(NeedsPrecision, match="could not be inverted"):
        chains._record(family, level, 5, True)


def test_one_irrational_parameter_rules_out_elimination():
    def can(value):
        values = {"delta": ZERO, "c": Expression.of(1), "g": Expression.of(value)}
        family = SimpleNamespace(values=values, count=2, most_eliminated=5)
        return can_eliminate(SimpleNamespace(family=family, name="delta"))

    assert can(2) and not can("pi")


def test_no_two_points_of_a_grid_may_coincide(monkeypatch):
    line = SimpleNamespace(family=SimpleNamespace(model=eb.Dimer(2, 1, 1)))
    scan = search.Search(line, (), Expression.of(1), Expression.of("1 + 1/128"), 5)
    monkeypatch.setattr(search, "working", lambda _: working(10))
    assert list(scan.sign_changes(3)) == []
    with pytest.raises(Undecided, match="too narrow"):
        list(scan.sign_changes(30))


def test_one_level_that_may_be_equal_leaves_spin_roots_unmatched():
    model = eb.Spins("xxx", ["1/2"] * 3, 1, [0.6, -0.4, 0.1], twist=0.7)
    parts = model.hamiltonian(model.values_at(ZERO)), model._ansatz(model.values_at(ZERO))
    chain = _Chain(lambda: parts, model.algebra, model.basis, 5)
    assert len(chain.level(0).roots) == 1
    chain.system.values[1] += arb(0, 100)
    with pytest.raises(NeedsPrecision, match="matched"):
        chain.level(0)


def test_one_entry_above_the_diagonal_spoils_a_triangular_map(monkeypatch):
    keys, columns = [(2, 0), (1, 1), (0, 2)], [(1, 0, 0), (0, 1, 0), (0, 1, 1)]
    monkeypatch.setattr(
        linear_form, "state_of", lambda weights, *_: dict(zip(keys, columns[weights.index(1)]))
    )
    with pytest.raises(Undecided, match="not triangular"):
        linear_form.weights_of(dict.fromkeys(keys, 1), *Symbols()("c Δ"))
