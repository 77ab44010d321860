"""Root gaps and lost digits as the dimer grows."""

import math

import numpy as np

import exactbethe as eb
from exactbethe.arithmetic.expression import Expression
from exactbethe.models.dimer.family import DimerFamily
from exactbethe.rendering.document import Figure
from exactbethe.rendering.drawing import BLACK, COLOURS, MARKERS, powers_of_ten
from exactbethe.solvers.guesses.arithmetics import Software
from exactbethe.studies.precision.result import (
    DIVIDED_DIFFERENCES,
    EXPANSIONS,
    FOCK,
    FORMULATIONS,
    POLE_FREE,
    POLYNOMIAL,
    TRIPLE_SUM,
    approx_log10,
)
from exactbethe.studies.precision.statics import Eigenproblem
from validation.findings.section import DELTA, C, Section, certified, short, table

SIZES = (5, 10, 15, 20, 30, 40, 50, 70, 100)
_DOUBLE_DIGITS = 53 * math.log10(2)


def _lost_digits(model):
    """By each method on the ground state, in mpmath with enough bits to keep some."""
    arithmetic = Software(120 + 8 * model.N)
    held = arithmetic.bits * math.log10(2)
    family = DimerFamily(model, model.values_at(Expression.exact(0)))
    problem = Eigenproblem(family, 0, math.ceil(held) + 5)
    runs = [problem.run(name, arithmetic) for name in FORMULATIONS]
    runs += [problem.expand(name, arithmetic) for name in EXPANSIONS]
    if not all(run.approx_digits > 1 for run in runs):
        raise RuntimeError(f"a run at N = {model.N} kept no digits, so its loss is unknown")
    return {run.formulation: held - run.approx_digits for run in runs}


def _fit(sizes, values):
    """Least squares for a·N·log₁₀N + b·N + c, and the largest miss."""
    design = np.array([[n * math.log10(n), n, 1] for n in sizes])
    weights = np.linalg.lstsq(design, values, rcond=None)[0]
    return weights, design @ weights, max(abs(design @ weights - values))


def _lines(axes, sizes, series):
    for (label, values), colour, marker in zip(series.items(), COLOURS, MARKERS):
        axes.plot(sizes, values, marker=marker, color=colour, lw=1, mfc="none", label=label)
    axes.set(xlabel="$N$")


def section(sizes=SIZES):
    models = [eb.Dimer(size, c=C, delta=DELTA) for size in sizes]
    ground, top = (
        [certified("conditioning", model, state=k, digits=6).states[0] for model in models]
        for k in (0, -1)
    )
    lost = [_lost_digits(model) for model in models]

    def logs(states, key):
        return [approx_log10(getattr(state, key)) for state in states]

    (a, b, c), fitted, miss = _fit(sizes, logs(ground, "string_distance"))

    def draw_gaps(canvas):
        left, right = canvas.subplots(1, 2)
        gaps = {
            "ground state: from a string": logs(ground, "string_distance"),
            "ground state: separation": logs(ground, "separation"),
            "top state: separation": logs(top, "separation"),
        }
        _lines(left, sizes, gaps)
        left.plot(sizes, fitted, ":", color=BLACK, label="fit")
        conditions = {
            "ground state: roots to state": logs(ground, "amplitudes_from_roots"),
            "ground state: state to roots": logs(ground, "roots_from_amplitudes"),
            "top state: state to roots": logs(top, "roots_from_amplitudes"),
            "ground state: eigenproblem": logs(ground, "state_condition"),
        }
        _lines(right, sizes, conditions)
        for axes, label in (left, "distance"), (right, "condition number"):
            axes.set(ylabel=label)
            axes.legend(loc="lower left", bbox_to_anchor=(0, 1))
            powers_of_ten(axes)

    def draw_losses(canvas):
        axes = canvas.subplots()
        _lines(axes, sizes, {name: [row[name] for row in lost] for name in lost[0]})
        axes.axhline(_DOUBLE_DIGITS, color=BLACK, ls=":", lw=1, label="all that float64 has")
        axes.set(ylabel="digits lost")
        axes.legend()

    last, worst, size = ground[-1], lost[-1], sizes[-1]
    spent = next((n for n, row in zip(sizes, lost) if row[TRIPLE_SUM] > _DOUBLE_DIGITS), None)
    cells = [
        (g.string_distance, g.jacobian_condition, g.amplitudes_from_roots, t.roots_from_amplitudes)
        for g, t in zip(ground, top)
    ]
    rows = [[n, *map(short, balls)] for n, balls in zip(sizes, cells)]
    columns = ["N", "ground: from a string", "ground: Jacobian", "ground: roots to state"]
    return Section(
        "Large N: the variables fail before the problem does",
        [
            f"At c = {C} and Δ = {DELTA}, the ground state's roots line up at a spacing of c. At "
            f"N = {size} one pair misses that spacing by {short(last.string_distance)}. A fit, and "
            f"not a theorem: log₁₀ of that distance is {a:.2f}·N·log₁₀N {b:+.2f}·N {c:+.2f}, to "
            f"within {miss:.2f} at these sizes.",
            f"There the eigenproblem has the condition number {short(last.state_condition)}, and "
            f"the Jacobian of the Bethe equations {short(last.jacobian_condition)}. But an error "
            "in one root reaches the state magnified by up to "
            f"{short(last.amplitudes_from_roots)}. In the top state the trouble runs the other "
            "way: an error in the amplitudes reaches the roots magnified by up to "
            f"{short(top[-1].roots_from_amplitudes)}.",
            Figure("gaps", "Proved distances and condition numbers.", draw_gaps, (7.2, 4.2)),
            table([*columns, "top: state to roots"], rows),
            f"Measured in mpmath at N = {size}, from a first guess beside the answer, "
            "the ground state's roots lose "
            f"{worst[POLE_FREE]:.1f} digits by Newton's method on the pole-free equations, "
            f"{worst[FOCK]:.1f} through the Fock basis and {worst[POLYNOMIAL]:.1f} through the "
            "polynomial chart. From correctly rounded roots, the amplitudes lose "
            f"{worst[DIVIDED_DIFFERENCES]:.1f} digits by divided differences and "
            f"{worst[TRIPLE_SUM]:.1f} by the paper's triple sum."
            + (
                f" By N = {spent} the triple sum loses more digits than float64 has."
                if spent
                else ""
            ),
            Figure(
                "losses",
                "Digits lost in the ground state: of its roots in four formulations, and of its "
                "amplitudes by two expansions.",
                draw_losses,
            ),
        ],
    )
