import math

import pytest
from matplotlib.figure import Figure as Canvas

import exactbethe as eb
from exactbethe.rendering.fields import Field
from exactbethe.rendering.pages.sweep import figure_of
from exactbethe.sweeping.output import chosen_plot
from exactbethe.sweeping.plan import plan_of
from exactbethe.sweeping.result import Point, Sweep

MODEL = {"model": {"kind": "dimer", "N": 1, "c": "1", "delta": "0"}}


def ball(value):
    return {"mid": str(value), "rad": "0"}


def swept(vary, rows, plot=None, job="roots"):
    """A sweep's result file, with `rows(**values)` as each point's rows. None fails the point."""
    plan = plan_of(MODEL, vary, {"plot": plot, "job": job}, {})
    points = [
        Point(values, "certified", rows=found)
        if (found := rows(**values))
        else Point(values, "failed", "<script>alert(1)</script>")
        for values in plan.grid.points()
    ]
    name, notes = chosen_plot(plan, points)
    return Sweep(
        verdict="undecided",
        digits=10,
        problem=plan.problem(),
        notes=notes,
        job=job,
        axes=plan.grid.axes,
        plot=name,
        points=points,
    ).to_dict()


def drawn(document):
    canvas = Canvas()
    figure_of(Field(document)).draw(canvas)
    return canvas.axes[0]


def test_one_axis_gives_a_curve_a_state_with_a_gap_at_a_failed_point():
    def rows(N):
        return N != 2 and [{"state": k, "energy": ball(10 * k + N)} for k in range(2)]

    lower, upper = drawn(swept({"N": [3, 1, 2]}, rows)).lines
    assert list(lower.get_xdata()) == [1, 2, 3]
    assert list(upper.get_ydata()) == pytest.approx([11, math.nan, 13], nan_ok=True)


def test_two_axes_give_a_heat_map_of_the_last_time():
    def rows(N, c):
        return [{"t": ball(t), "energy": ball(t * (10 * N + c))} for t in (1, 0)]

    axes = drawn(swept({"N": "1..6", "c": "7..1"}, rows, job="evolve"))
    assert (axes.get_xlabel(), axes.get_ylabel(), axes.get_title()) == ("N", "c", "t = 1")
    expected = [[10 * N + c for N in range(1, 7)] for c in range(1, 8)]
    assert axes.collections[0].get_array().tolist() == expected


def test_the_top_state_is_one_curve_and_may_be_beyond_floats():
    def rows(N):
        return [{"state": N, "separation": ball(f"1e-{400 * N}")}]

    [curve] = drawn(swept({"N": "1..3"}, rows)).lines
    assert list(curve.get_ydata()) == pytest.approx([-400, -800, -1200])


def test_a_misspelt_quantity_is_noted():
    document = swept({"N": [1]}, lambda N: [{"energy": ball(1), "n_a": ball(2)}], plot="na")
    assert document["plot"] == "energy"
    assert "did you mean 'n_a'" in document["notes"][0]


def test_users_text_stays_text_in_the_report(tmp_path):
    def rows(delta):
        return delta == 1 and [{"state": 0, "energy": ball(1)}]

    document = swept({"delta": [1, r"$\bad{$<b>"]}, rows)
    text = eb.report(document, out=tmp_path / "r.html")[0].read_text()
    assert "&lt;script&gt;alert" in text
    assert "<script>alert" not in text
    assert "$<b>" not in text
