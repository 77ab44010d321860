"""`plot()` and the notebook's picture. tests/test_stored_pickles.py plots every kind of result."""

import base64
import io
import json
import math
import pickle
import re
import subprocess
import sys

import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.image import imread

import exactbethe as eb

RABI = eb.Matrix([[0, 1], [1, 0]], observables={"sz": [[1, 0], [0, -1]]})
TIMES = [0, 0.5, 1, 1.5]


@pytest.fixture(scope="module")
def run():
    return eb.evolve(RABI, [1, 0], times=TIMES, digits=12)


def lines_of(figure):
    return {line.get_label(): line for axes in figure.axes for line in axes.lines}


def test_an_evolution_draws_its_observables_or_the_figure_named(run):
    figure = run.plot()
    assert isinstance(figure, Figure)
    [curve] = next(axes for axes in figure.axes if axes.get_ylabel() == "sz").lines
    assert curve.get_xydata() == pytest.approx(np.array([(t, math.cos(2 * t)) for t in TIMES]))
    populations = lines_of(run.plot("populations"))["$k = 1$"].get_ydata()
    assert populations == pytest.approx(np.sin(TIMES) ** 2)


@pytest.mark.parametrize("name", ["energies", "roots"])
def test_a_figure_that_is_not_there_is_answered_with_all_that_are(run, name):
    with pytest.raises(eb.InputError, match="use observables, populations, errors"):
        run.plot(name)


def test_a_check_draws_each_error_at_its_time_against_the_tolerance():
    mine = np.cos(2 * np.array(TIMES)) + np.array([1e-8, 1e-7, 1e-3, math.nan])
    figure = eb.check(RABI, [1, 0], t=TIMES, sz=mine, tol=1e-5).plot()
    lines = lines_of(figure)
    assert lines["tolerance"].get_ydata()[0] == pytest.approx(-5)
    assert lines["certified"].get_xydata() == pytest.approx(np.array([[0, -8], [0.5, -7]]), 0.01)
    top = figure.axes[0].get_ylim()[1]
    assert lines["refuted"].get_xydata() == pytest.approx(np.array([[1, -3], [1.5, top]]), 0.01)
    assert figure.axes[0].get_yticklabels()[-1].get_text() == "no bound"
    assert figure.get_supxlabel() == "verdict: refuted"


def test_a_result_with_nothing_to_draw_gives_its_verdict_and_its_number():
    result = eb.roots(eb.Matrix([[1, 1], [1, -1]]), state=0, digits=12)
    [axes] = result.plot().axes
    assert axes.get_title("left") == "certified" and "-1.41421356237" in axes.texts[0].get_text()


def test_a_hubbard_state_draws_the_momenta_that_give_its_energy():
    result = eb.roots(eb.Hubbard(sites=12, up=5, down=5, U=4, boundary="open"), state=0, digits=10)
    momenta, spins = (axes.lines[0].get_ydata() for axes in result.plot().axes)
    assert -2 * np.cos(momenta).sum() == pytest.approx(float(result.states[0].energy))
    assert len(spins) == 5


def test_a_second_proof_lists_what_it_checked():
    [axes] = eb.verify(eb.roots(RABI, digits=10)).plot().axes
    assert axes.get_title("left") == "certified" and "checked: Energies" in axes.texts[0].get_text()


def test_a_notebook_shows_the_picture_that_plot_draws(run):
    [data] = re.findall(r'src="data:image/png;base64,(.*?)"', run._repr_html_())
    run.plot().savefig(stream := io.BytesIO(), dpi=150)
    shown, drawn = (imread(io.BytesIO(png)) for png in (base64.b64decode(data), stream.getvalue()))
    assert shown.shape == drawn.shape and np.abs(shown - drawn).mean() < 0.005


def test_a_sweeps_plot_is_still_the_name_of_its_quantity(tmp_path):
    model = eb.Dimer(N=1, c=0.5, delta=0)
    sweep = eb.sweep(model, {"delta": [0, 1]}, job="roots", jobs=1, out=tmp_path / "s")
    for result in (sweep, pickle.loads(pickle.dumps(sweep))):
        assert result.plot == "energy" and json.dumps(result.plot) == '"energy"'
        assert result.plot().axes[0].get_ylabel() == "energy"
    assert type(sweep.to_dict()["plot"]) is type(pickle.loads(pickle.dumps(sweep.plot))) is str
    with pytest.raises(eb.InputError, match="did you mean 'energy'"):
        sweep.plot("energie")


SCRIPT = """
import sys
import exactbethe as eb
result = eb.roots(eb.Dimer(N=2, c=0.5, delta=1))
assert "matplotlib" not in sys.modules
import matplotlib
matplotlib.use("svg")
matplotlib.rcParams["font.size"] = 17
before = matplotlib.rcParams.copy()
early = result.plot()
assert "matplotlib.pyplot" not in sys.modules
import matplotlib.pyplot as plt
assert result.plot() is plt.gcf()
early.show()
assert early is plt.gcf() and len(plt.get_fignums()) == 2
assert matplotlib.get_backend() == "svg" and matplotlib.rcParams == before
"""


def test_the_users_backend_and_settings_stay_and_pyplot_can_show_the_figure():
    done = subprocess.run([sys.executable, "-c", SCRIPT], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
