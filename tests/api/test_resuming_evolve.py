"""An evolution that is stopped and resumed, on each route and each rung."""

import json

import pytest
from flint import arb

import exactbethe as eb
from exactbethe.arithmetic.expression import Expression
from exactbethe.arithmetic.precision import working
from exactbethe.certify import evolution
from exactbethe.certify.itinerary import plan
from exactbethe.certify.routes.trail import Mark, Trail
from exactbethe.cli.main import run

pytestmark = [
    pytest.mark.filterwarnings("error:No checkpoint"),
    pytest.mark.filterwarnings("ignore:The work so far"),
]

DRIVEN = eb.Dimer(N=2, c=0.531, delta="0.697 + cos(t^2)")
PIECES = [{"until": k, "value": f"{k % 3} + sin(t)"} for k in range(-2, 5)] + [{"value": 1}]
GAUGES = [{"until": k, "value": 0.5 + k / 8} for k in range(1, 5)] + [{"value": 0.4}]
RAMP = eb.XXZ(sites=8, M=4, anisotropy="1 + sin(t)/2")
GROUND, NEEL = eb.Eigenstate(0), eb.Fock(1, 0, 1, 0, 1, 0, 1, 0)
RUNS = {
    "one time": (DRIVEN, GROUND, [5], None, 10),
    "bethe": (DRIVEN, GROUND, [0, 1, 2, 3, 4, 5], "bethe", 15),
    "both ways": (DRIVEN.replace(delta=PIECES), eb.Fock(2, 0), [4, -3, 0, 1, 1, 2.5], None, 10),
    "jumps of c": (DRIVEN.replace(c=GAUGES), GROUND, [2, 5], "bethe", 10),
    "free": (DRIVEN.replace(N=4, c=0), eb.Fock(2, 2), [0, 2, 5], None, 10),
    "general": (DRIVEN.replace(delta=PIECES), GROUND, [1, 5], "general", 10),
    "exact": (DRIVEN, GROUND, [1, 8], "exact", 30),
    "doubles": (RAMP, NEEL, [0, -5, 5, 30], "exact", 6),
    "long doubles": (RAMP, NEEL, [0, 40], "exact", 12),
}


@pytest.fixture(autouse=True)
def one_core(monkeypatch):
    monkeypatch.setenv("EXACTBETHE_CORES", "1")


def assert_holds(result, finer):
    assert result.verdict == "certified"
    with working(300):
        for ours, truth in zip(result.samples, finer.samples, strict=True):
            balls = [ours.t, *ours.amplitudes, *ours.observables.values()]
            for ball, value in zip(
                balls, [truth.t, *truth.amplitudes, *truth.observables.values()]
            ):
                assert ball.contains(value)
                assert (
                    max(ball.real.rad(), ball.imag.rad()) < max(1, abs(value)) / 10**result.digits
                )


@pytest.mark.parametrize("name", RUNS)
def test_a_run_goes_on_from_each_stop(name, tmp_path, stop_after):
    *problem, method, digits = RUNS[name]
    options = {"method": method, "digits": digits, "out": tmp_path / "r.json", "resume": True}
    clock = stop_after(10**9)
    whole = eb.evolve(*problem, method=method, digits=digits)
    counts = []
    for share in (0.15, 0.3, 0.35, 1e-9):
        part = eb.evolve(*problem, **options, **stop_after(share * clock.looks).limit)
        assert part.verdict == "undecided"
        counts.append(len(json.loads(options["out"].read_text())["samples"]))
    assert counts == sorted(counts)
    again = stop_after(10**9)
    rest = eb.evolve(*problem, **options)
    assert again.looks < 0.6 * clock.looks
    assert_holds(rest, eb.evolve(*problem, method="exact", digits=digits + 10))
    assert rest.notes == whole.notes
    assert [span.chart for span in rest.charts or []] == [span.chart for span in whole.charts or []]
    assert list(tmp_path.iterdir()) == [options["out"]]


def test_a_stop_after_the_precision_has_risen(tmp_path, stop_after, monkeypatch):
    monkeypatch.setattr(evolution, "_STEP_BITS", -1)
    problem, options = (DRIVEN, GROUND, [0, 0.1, 8]), {"method": "exact", "digits": 30}
    rungs, begin = [], evolution.Attempts.begin
    monkeypatch.setattr(evolution.Attempts, "begin", lambda a, r: rungs.append(r) or begin(a, r))
    clock = stop_after(10**9)
    eb.evolve(*problem, **options)
    assert len(rungs) > 1
    options |= {"out": tmp_path / "r.json", "resume": True}
    eb.evolve(*problem, **options, **stop_after(0.9 * clock.looks).limit)
    last = rungs[-1]
    rungs.clear()
    rest = eb.evolve(*problem, **options)
    assert rungs == [last]
    assert_holds(rest, eb.evolve(*problem, method="exact", digits=40))


@pytest.mark.parametrize("mark", [Mark(0, arb(1.5), None), Mark(1, None, None)])
def test_an_output_before_the_mark_is_never_extrapolated(mark):
    [leg] = plan(DRIVEN, Expression.exact(0), [Expression.exact(1), Expression.exact(2)]).legs
    with pytest.raises(RuntimeError, match="before the route's mark"):
        list(Trail({"exact": mark}, "exact").remaining(leg))


def test_the_command_resumes_and_refuses_other_options(tmp_path, monkeypatch, stop_after, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "p.toml").write_text(
        eb.example("quench").replace("N = 5", "N = 2").replace("10\npoints = 201", "3\npoints = 11")
    )
    line = ["evolve", "p.toml", "--out", "r.json", "--digits", "10", "--resume"]
    stop_after(0)
    assert run([*line, "--max-seconds", "100"]) == 3
    assert "add --resume" in capsys.readouterr().err
    assert run([*line, "--method", "exact"]) == 2
    assert run(line) == 0
    assert run(["verify", "r.json"]) == 0
    assert run(["evolve", "p.toml", "--resume"]) == 2
