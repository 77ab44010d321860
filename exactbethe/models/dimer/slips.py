"""Slips with the dimer: its sites, its two Hamiltonians, and the paper's misprints.

As printed in Ermakov and Byrnes, arXiv:1905.03515, φ_n lacks a factor c. In z = cλ − Δ the flow is
then ż = i·[P⁺ − z(z + Δ)·P⁻/c]. For constant c > 0, z/√c obeys the right equations, those of

    H′ = (Δ·n_b + κ·n_a·n_b)/c + (a†b + b†a)/√c,

so the state built from the printed roots is ψ_k ∝ ψ′_k / √c^k, where ψ′ evolves under H′.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from math import comb

from flint import acb, arb

from exactbethe.arithmetic.balls import Vector, norm
from exactbethe.arithmetic.expression import Expression
from exactbethe.models.base import Values
from exactbethe.models.dimer.model import Dimer
from exactbethe.models.level import Level
from exactbethe.models.slips import (
    MINUS,
    Reweighted,
    Run,
    SeriesSlip,
    Slips,
    SpectrumSlip,
    on_energies,
    on_roots,
    rescaled,
)
from exactbethe.models.states import Eigenstate, InitialState
from exactbethe.solvers.sparse import SparseMatrix

_SWAPPED = "the sites a and b are swapped"
_SCALED = "the data are for H, but the problem states the physical 𝓗 = −J·H + U·N(N−1)/2 + εN"
_PHYSICAL = "the data are for the physical 𝓗 = −H + a constant, but the problem states H"
_LACKS_C = "follow the paper's φ_n as printed, whose first term lacks a factor c"
_SHIFTED = "from roots shifted as the paper prints, by −(Δ′ − Δ)/c, where the sign should be +"


def _root(value: Expression) -> Expression:
    return Expression.of(f"sqrt({value.text})")


def _printed_coupling(model: Dimer, values: Values) -> Expression | None:
    """c, where it is positive."""
    if model.is_physical:
        return None
    given = values["c"] if "c" in values else values["c2"]
    return None if given.sign() <= 0 else given if "c" in values else _root(given)


def _printed_twin(size: int, c: Expression, delta: Expression) -> Dimer:
    """√c·H′ as a dimer."""
    return Dimer(size, c2=c * _root(c), delta=delta / _root(c))


def _tilted(c: Expression, sign: int, state: Vector) -> Vector:
    """The unit vector along ψ_k·√c^(sign·k)."""
    ratio = c.real_ball().sqrt() ** sign
    tilted = [value * ratio**k for k, value in enumerate(state)]
    length = norm(tilted)
    return [value / length for value in tilted]


def _shifted(state: Vector, kappa: Expression, shift: Expression) -> Vector:
    """The unit state of Q(z + shift), by Vandermonde's identity for falling factorials."""
    size, step, falling = len(state) - 1, kappa.ball(), [acb(1)]
    for k in range(size):
        falling.append(falling[-1] * (shift.ball() - k * step))
    weights = [arb(comb(size, k)).sqrt() for k in range(size + 1)]
    newton = [value * weight for value, weight in zip(state, weights)]
    moved = [
        sum((comb(m, k) * falling[m - k] * newton[m] for m in range(k, size + 1)), acb(0)) / weight
        for k, weight in enumerate(weights)
    ]
    length = norm(moved)
    return [value / length for value in moved]


def _as_printed(model: Dimer, initial: InitialState, run: Run) -> Iterator[SeriesSlip]:
    values = model.values_at(run.start)
    c = _printed_coupling(model, values)
    if c is None or not model.parameters["c" if "c" in values else "c2"].is_constant:
        return
    old = initial.source(model).values_at(run.start) if isinstance(initial, Eigenstate) else values
    shift, root = (values["delta"] - old["delta"]) * 2, _root(c)
    flow = Reweighted(model, lambda w, _: [w[0] / c, w[1] / root, w[2] / c])

    def printed(state: Callable[[], Vector]) -> Run:
        return Run(flow, lambda: _tilted(c, 1, state()), run.start, partial(_tilted, c, -1), model)

    def wrongly_shifted(state: Callable[[], Vector]) -> Callable[[], Vector]:
        return lambda: _shifted(state(), c * c, shift)

    def printed_eigenstate(index: int) -> Vector:
        twin = _printed_twin(model.N, c, old["delta"])
        return _tilted(c, -1, Eigenstate(index).vector(twin, run.start))

    starts = {"": run.initial}
    if isinstance(initial, Eigenstate) and _printed_coupling(model, old) == c:
        starts[", from a solution of the printed equations"] = partial(
            printed_eigenstate, initial.index
        )
    for words, state in starts.items():
        yield SeriesSlip("paper-as-printed", f"the dynamics {_LACKS_C}{words}", printed(state))
        if not shift.is_zero:
            text = f"the dynamics {_LACKS_C}{words}, and start {_SHIFTED}"
            yield SeriesSlip("paper-as-printed", text, printed(wrongly_shifted(state)))
    if not shift.is_zero:
        quenched = replace(run, initial=wrongly_shifted(run.initial))
        yield SeriesSlip("paper-as-printed", f"the quench starts {_SHIFTED}", quenched)


def _other_hamiltonian(model: Dimer, initial: InitialState, run: Run) -> Iterator[SeriesSlip]:
    """The constant in 𝓗 moves the energy alone. A negative factor reverses the levels."""
    other, text = rescaled(run, MINUS), _PHYSICAL
    if model.is_physical:

        def in_paper_form(weights: list[Expression], values: Values) -> list[Expression]:
            epsilon, hop, on_site, across = weights
            return [epsilon / hop, hop / hop, on_site * 0, (across - on_site) / hop]

        other, text = replace(run, model=Reweighted(model, in_paper_form)), _SCALED
    yield SeriesSlip("physical-hamiltonian", text, other, free_offset=True)
    if isinstance(initial, Eigenstate):
        mirrored = Eigenstate(-1 - initial.index, initial.overrides)
        other = replace(other, initial=partial(mirrored.vector, model, run.start))
        text += ", whose levels are in the opposite order"
        yield SeriesSlip("physical-hamiltonian", text, other, free_offset=True)


class _Swapped(Reweighted):
    def __init__(self, model: Dimer) -> None:
        super().__init__(model, lambda weights, _: weights)

    def operators(self) -> list[SparseMatrix]:
        last = self.dimension - 1
        return [
            SparseMatrix(
                matrix.size, {(last - i, last - j): v for (i, j), v in matrix.entries.items()}
            )
            for matrix in super().operators()
        ]


class DimerSlips(Slips):
    model: Dimer

    def in_series(self, initial: InitialState, run: Run) -> Iterator[SeriesSlip]:
        model = self.model
        size = model.N
        undivided = {"coherence": lambda value: value * size}
        yield SeriesSlip("normalisation", "coherence is not divided by N", run, readings=undivided)
        divided = {"n_a": lambda value: value / size}
        yield SeriesSlip("normalisation", "n_a is divided by N", run, readings=divided)
        text = "coherence should be the modulus |⟨a†b⟩|/N"
        yield SeriesSlip("modulus", text, run, modulus=True)
        yield SeriesSlip("modulus", text, run, readings=undivided, modulus=True)
        # Swapping leaves the energy alone, so its operators are turned over with the state.
        turned = replace(run, outcome=lambda state: state[::-1], meter=_Swapped(model))
        yield SeriesSlip("sites-swapped", _SWAPPED, turned)
        if not isinstance(initial, Eigenstate):
            text = f"{_SWAPPED} in the initial state"
            yield SeriesSlip(
                "sites-swapped", text, replace(run, initial=lambda: run.initial()[::-1])
            )
            both = replace(turned, initial=lambda: run.initial()[::-1])
            yield SeriesSlip("sites-swapped", f"{_SWAPPED} in H", both)
        yield from _other_hamiltonian(model, initial, run)
        yield from _as_printed(model, initial, run)

    def in_energies(self, values: Values) -> Iterator[SpectrumSlip]:
        model = self.model
        scaled = model.scaled_parameters(values)
        if not model.is_physical:
            negated = on_energies(lambda energy: -energy)
            yield SpectrumSlip("physical-hamiltonian", _PHYSICAL, negated, free_offset=True)
        elif scaled is not None:
            offset, rate = scaled.offset, scaled.rate
            in_h = on_energies(lambda energy: (energy - offset.real_ball()) / rate.real_ball())
            yield SpectrumSlip("physical-hamiltonian", _SCALED, in_h)

    def in_roots(self, values: Values, digits: int) -> Iterator[SpectrumSlip]:
        model = self.model
        if (scaled := model.scaled_parameters(values)) is None:
            return

        def in_z(root: acb) -> acb:
            c = scaled.c.ball() if scaled.c else scaled.kappa.ball().sqrt()
            return c * root - scaled.delta.ball()

        yield SpectrumSlip("other-variable", "the roots are z = cλ − Δ, not λ", on_roots(in_z))
        if (c := _printed_coupling(model, values)) is not None:

            def printed(_: list[Level]) -> list[Level]:
                twin = _printed_twin(model.N, c, values["delta"])
                found = list(twin.levels(twin.values_at(Expression.exact(0)), None, digits))
                return on_roots(lambda root: root * c.real_ball().root(4))(found)

            yield SpectrumSlip("paper-as-printed", f"the roots {_LACKS_C}", printed)
        detuning = "epsilon" if model.is_physical else "delta"
        mirrored = {**values, detuning: -values[detuning]}
        text = f"{_SWAPPED}, which changes the sign of {detuning}"
        yield SpectrumSlip(
            "sites-swapped", text, lambda _: list(model.levels(mirrored, None, digits))
        )
