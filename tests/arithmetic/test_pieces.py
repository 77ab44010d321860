"""Drives that jump or kink, and sampled ones, through `evolve` and `verify`."""

import numpy as np
import pytest
from mpmath import mp
from scipy.interpolate import CubicSpline

import exactbethe as eb
from exactbethe.arithmetic.expression import Expression
from exactbethe.arithmetic.pieces import analytic_pieces, just_after
from exactbethe.arithmetic.precision import working
from exactbethe.arithmetic.schedule import Schedule
from tests.oracle import assert_encloses

of = Expression.of
X, Z = [[0, 1], [1, 0]], [[1, 0], [0, -1]]


def dottie():
    return mp.findroot(lambda t: mp.cos(t) - t, 0.7)


AREAS = {
    "(t > 0.5) * (t < 1.25)": lambda: mp.mpf(3) / 4,
    "0.5 <= t < 1.25": lambda: mp.mpf(3) / 4,
    "np.heaviside(t - 1, 0.5) + (t == 1) + (t != 1)": lambda: 3,
    "abs(t - 0.5)": lambda: mp.mpf(5) / 4,
    "sign(sin(3*t))": lambda: 2 * mp.pi / 3 - 2,
    "sign(sin(2*pi*t)) * sign(sin(4*pi*t)) + abs(1 - cos(pi*t))": lambda: 2,
    "cos(t) > t": dottie,
    "max(cos(t), t)": lambda: mp.sin(dottie()) + 2 - dottie() ** 2 / 2,
    "sign(max(0, cos(t) - t))": dottie,
    "t^2 > 2": lambda: 2 - mp.sqrt(2),
    "t^2 > 1": lambda: 1,
    "min(t, 1, 2 - t/0.8)": lambda: mp.mpf(64) / 90 - mp.mpf(1) / 10,
    "abs(t^2 - 2*t + 1) + max(t, sin(t))": lambda: mp.mpf(8) / 3,
    "(t > 1) * abs(log(t))": lambda: 2 * mp.log(2) - 1,
    "t % 0.75 < 0.25": lambda: mp.mpf(3) / 4,
    "floor(t^2)": lambda: 5 - mp.sqrt(2) - mp.sqrt(3),
    "exp(-1e8*(t - 1.1)^2) > 0.5": lambda: 2 * mp.sqrt(mp.log(2)) / 10**4,
    "sech(t) + erf(3*t - 1) + math.atan(t)": lambda: mp.quad(
        lambda t: mp.sech(t) + mp.erf(3 * t - 1) + mp.atan(t), mp.linspace(0, 2, 9)
    ),
}


@pytest.mark.parametrize("drive", AREAS)
def test_a_drive_turns_a_spin_by_its_area(drive, precise):
    run = eb.evolve(eb.Matrix([(drive, X)]), eb.Fock([0]), [0, 0.5, 1, 2], digits=20)
    assert run.verdict == "certified", run.reason
    assert_encloses(run.samples[-1].amplitudes[1], -1j * mp.sin(AREAS[drive]()), 1e-20)
    assert eb.verify(run).verdict == "certified"


def test_backward_in_time(precise):
    run = eb.evolve(eb.Matrix([("cos(t) > t", X)]), eb.Fock([0]), [0], start=2, digits=20)
    assert_encloses(run.samples[0].amplitudes[1], 1j * mp.sin(dottie()), 1e-20)
    assert eb.verify(run).verdict == "certified"


def test_verify_sees_a_switch_that_has_moved():
    run = eb.evolve(eb.Matrix([("cos(t) > t", X)]), eb.Fock([0]), [2], digits=20)
    run.problem["model"]["terms"][0]["coefficient"] = "cos(t) > t + 1e-17"
    assert eb.verify(run).verdict == "refuted"


@pytest.mark.parametrize(
    ("drive", "value"),
    [
        ("t > 0.1", 0),
        ("t >= 0.1", 1),
        ("t <= 0.1", 1),
        ("heaviside(t - 0.1)", 1),
        ("heaviside(t - 0.1, 0.25)", 0.25),
        ("sign(sin(10*pi*t))", 0),
        ("floor(10*t)", 1),
    ],
)
def test_at_a_jump_a_formula_has_the_value_that_it_states(drive, value):
    run = eb.evolve(eb.Matrix([(drive, Z)]), eb.Fock([0]), [0.1, 0.15], digits=10)
    assert_encloses(run.samples[0].observables["energy"], mp.mpf(value), 1e-10)
    assert eb.verify(run).verdict == "certified"
    spectrum = eb.roots(eb.Matrix([(drive, Z)]), at=0.1)
    assert_encloses(spectrum.states[1].energy, mp.mpf(value), 1e-29)


@pytest.mark.parametrize("method", ["bethe", "general"])
def test_the_root_equations_cross_kinks_and_jumps(method):
    model = eb.Dimer(2, c="0.5 + 0.2*(cos(t) < t)", delta="0.7 + abs(sin(4*t))")
    run = eb.evolve(model, eb.Eigenstate(0), [0.5, 1], method=method, digits=12)
    assert run.verdict == "certified", run.reason
    assert eb.verify(run).verdict == "certified"


@pytest.mark.parametrize("bits", [8, 64, 1000])
def test_a_zero_without_a_formula_is_enclosed_at_any_precision(bits):
    (_, zero, _), _ = analytic_pieces({"f": of("cos(t) > t")}, of(0), of(2))
    with working(bits), mp.workdps(400):
        assert_encloses(zero.real_ball(), dottie(), mp.mpf(2) ** -bits)


def test_the_error_of_a_poor_zero_is_counted(monkeypatch, precise):
    from flint import arb

    from exactbethe.arithmetic import zeros

    exact = zeros._approx_zero
    monkeypatch.setattr(zeros, "_approx_zero", lambda *args: (exact(*args) + arb(1e-9)).mid())
    (_, zero, _), _ = analytic_pieces({"f": of("cos(t) > t")}, of(0), of(2))
    with working(100):
        assert_encloses(zero.real_ball(), dottie(), 1e-8)


def test_a_series_takes_the_branch_that_follows():
    assert just_after({"f": of("t*(t > 0)")}, of(0))["f"] == of("t")


def test_what_cannot_be_cut_is_named():
    with pytest.raises(eb.InputError, match="singular"):
        eb.evolve(eb.Matrix([("sign(tan(t))", X)]), eb.Fock([0]), [2])
    with pytest.raises(eb.InputError, match="not real"):
        of("abs(sqrt(-1))")
    run = eb.evolve(eb.Matrix([("sign(sin(1e9*t))", X)]), eb.Fock([0]), [2])
    assert run.verdict == "undecided" and "shorten the span" in run.reason


def test_a_comparison_stays_whole_inside_a_sum():
    assert of((of("t > 1") + 2).text) == of("t > 1") + 2


@pytest.mark.parametrize("count", [2, 3, 4, 5, 12])
@pytest.mark.parametrize("order", [0, 1, 3])
def test_samples_give_qutips_spline(count, order):
    import qutip

    random = np.random.default_rng(count)
    times, values = np.cumsum(random.uniform(0.05, 0.3, count)), random.normal(size=count)
    samples = {"times": times, "values": values, "order": order}
    theirs, ours = qutip.coefficient(values, tlist=times, order=order), Schedule.of(samples)
    for t in [*times, *np.linspace(0, times[-1] + 1, 23)]:
        with working(64):
            value = ours.piece_at(of(t)).at(of(t)).real_ball()
        assert float(value) == pytest.approx(theirs(t).real, abs=1e-12) and value.rad() < 1e-15
    run = eb.evolve(eb.Matrix([Z, (samples, X)]), eb.Fock([0]), [0.4, times[-1] + 0.1], digits=15)
    assert run.verdict == eb.verify(run).verdict == "certified"


def test_a_spline_drives_the_bethe_route():
    t = np.linspace(0, 1, 6)
    samples = {"times": t, "values": 0.7 + t**4}
    run = eb.evolve(eb.Dimer(2, c=0.5, delta=samples), eb.Eigenstate(0), t, digits=12)
    assert run.verdict == eb.verify(run).verdict == "certified"
    turned = eb.evolve(eb.Matrix([(samples, X)]), eb.Fock([0]), [1], digits=14)
    area = CubicSpline(t, samples["values"]).integrate(0, 1)
    assert turned.to_numpy()["amplitudes"][0, 0] == pytest.approx(np.cos(area), abs=1e-13)


@pytest.mark.parametrize(
    ("samples", "cause"),
    [
        ({"times": [0, 1], "values": [1]}, "2 times, but 1 values"),
        ({"times": [0, 1, 1], "values": [1, 2, 3]}, "must rise"),
        ({"times": [0, 1], "values": [1, 2], "order": 2}, "order must be"),
        ({"times": [0, 1], "values": [1, "1j"]}, "must be real"),
        ({"values": [1]}, "`times` is missing"),
        ({"until": 1, "value": 2}, "square brackets"),
    ],
)
def test_bad_samples(samples, cause):
    with pytest.raises(eb.InputError, match=cause):
        Schedule.of(samples)


def test_a_schedule_may_end_at_the_last_output():
    model = eb.Matrix([([{"until": 1, "value": 1}, {"until": 2, "value": "t"}], X)])
    run = eb.evolve(model, eb.Fock([0]), [2], digits=14)
    assert run.to_numpy()["amplitudes"][0, 0] == pytest.approx(np.cos(2.5), abs=1e-13)
    assert eb.verify(run).verdict == "certified"
    for start, stop in ((0, 2.1), (2.1, 0)):
        with pytest.raises(eb.InputError, match="stops at t = 2"):
            eb.evolve(model, eb.Fock([0]), [stop], start=start)
