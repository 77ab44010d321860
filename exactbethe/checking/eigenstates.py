"""The verdict on rows that give an eigenstate's observables or amplitudes.

A row passes if one unit eigenstate is proved to have all of its values, and is refuted if none has.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

from flint import acb, arb

from exactbethe import limits
from exactbethe.arithmetic.balls import Vector, inner, norm
from exactbethe.checking.amplitudes import balls_of
from exactbethe.checking.catalogue import Catalogue, Comparison
from exactbethe.checking.claims import SpectrumClaims, StateClaim
from exactbethe.checking.eigenvectors import are_independent
from exactbethe.checking.ranks import Ranks
from exactbethe.checking.result import Cause, Row
from exactbethe.checking.spectra import Reckoning, SpectrumJudge
from exactbethe.checking.state_errors import StateError, StateErrors
from exactbethe.checking.tolerance import Bounds, Tolerance, edge_reason, verdict_on
from exactbethe.errors import Refuted, Stopped, Undecided
from exactbethe.models.base import Model, Values
from exactbethe.models.eigenstates.reading import unit

_OTHER_LEVELS = (
    "the residual is within the tolerance, so the vector is another level's or mixes close levels; "
    "a rounded parameter, such as 3.141592653589793 for pi, can split a degenerate one"
)


class EigenstateJudge(SpectrumJudge):
    """The energy and the roots, where a row has them, choose the states to compare it with."""

    def __init__(
        self,
        model: Model,
        values: Values,
        claims: SpectrumClaims,
        tolerance: Tolerance,
        ranks: Ranks,
    ) -> None:
        names = claims.observables
        super().__init__(model.observing(names), values, claims, tolerance, ranks)
        finder = self.model.finder(values, self.only, tolerance.digits)
        finder.require_reach(claims.has_amplitudes, names)
        self.errors: StateErrors
        self._witnesses: dict[int, list[Vector]] = {}

    def _reckon(self, result: Reckoning) -> Reckoning:
        is_alone = self.only is not None or len(result.levels) == 1 < self.model.dimension
        index = result.levels[0].index if is_alone and result.levels else None
        self.errors = StateErrors(self.model, self.values, index, result.digits, self.tolerance)
        self._witnesses = {}
        return super()._reckon(result)

    def _judge_row(
        self, claim: StateClaim, catalogue: Catalogue, result: Reckoning, row: Callable[..., Row]
    ) -> tuple[Row, Comparison]:
        if reason := _why_no_number(claim):
            return row(verdict="refuted", reason=reason), Comparison()
        if claim.energy is None and claim.roots is None:
            first, found = None, Comparison(passing=list(range(len(catalogue.levels))))
        else:
            first, found = super()._judge_row(claim, catalogue, result, row)
            if not (claim.values or claim.amplitudes is not None):
                return first, found
        try:
            return self._with_state(claim, catalogue, result, first, found, row)
        except Stopped:
            raise
        except (Refuted, Undecided) as error:
            possible = found.passing + found.doubtful + found.unknown
            return row(verdict="undecided", reason=str(error)), Comparison(unknown=possible)

    def passes(self, claim: StateClaim, catalogue: Catalogue, result: Reckoning) -> bool:
        """For another reading of a row, after `judge`."""
        row = self._judge_row(claim, catalogue, replace(result), partial(Row, row=0))[0]
        return row.verdict == "certified"

    def has_small_residual(self, vector: Vector) -> bool:
        """Whether it is a unit vector with ‖Hv − θv‖ within the tolerance, for some θ."""
        if self.model.dimension > limits.DIMENSION:
            return False
        energy, limit = self._approx_energy(vector), self.tolerance.ball()
        residual = norm(h - energy * v for h, v in zip(self._hamiltonian.apply(vector), vector))
        return bool(residual <= limit and abs(norm(vector) - 1) <= limit)

    def _with_state(
        self,
        claim: StateClaim,
        catalogue: Catalogue,
        result: Reckoning,
        first: Row | None,
        found: Comparison,
        row: Callable[..., Row],
    ) -> tuple[Row, Comparison]:
        """`first` and `found` are the verdict on the energy and the roots alone."""
        errors = dict(self._errors(claim, catalogue, found.passing + found.doubtful))
        if not errors:
            return first or row(verdict="undecided", reason=result.gap), found
        verdicts = {k: verdict_on(error.bounds, catalogue.tolerance) for k, error in errors.items()}
        passing = [k for k in errors if verdicts[k] == "certified" and k in found.passing]
        open_ = [k for k in errors if verdicts[k] != "refuted" and k not in passing]
        best = min(passing or open_ or errors, key=lambda k: errors[k].bounds.upper)
        error = errors[best]
        bounds = error.bounds
        name: str | None = error.column
        if first and (own := catalogue.error_against(claim, best)).upper > bounds.upper:
            name = None if verdicts[best] == "certified" else name
            bounds = Bounds(max(own.lower, bounds.lower), own.upper)
        size = bounds.ball() if bounds.upper.is_finite() else None
        index, kept = catalogue.levels[best].index, Comparison(passing, open_, found.unknown)
        judged = row(verdict="undecided", error=size, column=name, state=index)
        if passing:
            if not error.is_one_level:
                result.joined.add(tuple(sorted([index, *error.partners])))
            self._count_once(claim, error, kept)
            return replace(judged, verdict="certified"), kept
        if open_:
            result.has_doubts |= error.doubt is None
            return replace(judged, reason=error.doubt or edge_reason(result.digits)), kept
        if found.unknown or (result.gap and not error.elsewhere > catalogue.tolerance):
            reason = result.gap or "no state whose roots are enclosed has these values"
            return replace(judged, reason=reason), kept
        return replace(judged, verdict="refuted", reason=error.reason), kept

    def _errors(
        self, claim: StateClaim, catalogue: Catalogue, places: list[int]
    ) -> Iterator[tuple[int, StateError]]:
        """Against the states at `places`, but for those that the amplitudes are proved to miss."""
        levels, known = catalogue.levels, dict[int, StateError]()
        if claim.amplitudes is not None and len(places) > 1:
            energy = self._approx_energy(balls_of(claim.amplitudes))
            places = sorted(places, key=lambda k: abs(float(levels[k].energy.mid() - energy)))
        is_settled = False
        for k in places:
            if levels[k].index not in known and not is_settled:
                error = self.errors.against(claim, levels[k])
                known |= dict.fromkeys([levels[k].index, *error.partners], error)
                is_settled = bool(error.elsewhere > catalogue.tolerance)
            if levels[k].index in known:
                yield k, known[levels[k].index]

    @cached_property
    def _hamiltonian(self) -> Any:
        return self.model.hamiltonian(self.values)

    def _approx_energy(self, vector: Vector) -> arb:
        if self.model.dimension > limits.DIMENSION or all(value.is_zero() for value in vector):
            return arb(0)
        return (inner(vector, self._hamiltonian.apply(vector)) / inner(vector, vector)).real.mid()

    def _count_once(self, claim: StateClaim, error: StateError, found: Comparison) -> None:
        """Vectors of one level account for only as many states as are proved independent."""
        if not (error.partners and error.witness and claim.amplitudes is not None):
            return
        states = sorted(found.passing)
        earlier = self._witnesses.setdefault(states[0], [])
        slack = self.tolerance.ball() * arb(self.model.dimension).sqrt()
        if not earlier or are_independent([*earlier, error.witness], slack):
            earlier.append(error.witness)
        found.passing, found.unknown = states[: len(earlier)], states[len(earlier) :]


def _why_no_number(claim: StateClaim) -> str | None:
    for name, entry in (claim.values or {}).items():
        if not entry.is_finite:
            return f"{name} is {'NaN or empty' if entry.is_nan else 'infinite'}"
    if claim.amplitudes is None:
        return None
    is_finite = all(value.is_finite() for value in balls_of(claim.amplitudes))
    return None if is_finite else "an amplitude is NaN, empty or infinite"


def vector_causes(judge: EigenstateJudge, reckoning: Reckoning) -> Iterator[Cause]:
    """Slips in the vectors under which every row is proved to pass."""
    states = judge.claims.states
    if any(state.amplitudes is None or _why_no_number(state) for state in states):
        return
    vectors = [balls_of(state.amplitudes) for state in states]

    def slips() -> Iterator[tuple[str, str, list[list[acb]]]]:
        if len(vectors) == judge.model.dimension:
            text = "the vectors are the columns of the array; give its transpose"
            yield "transposed", text, list(map(list, zip(*vectors)))
        yield "basis-reversed", "the basis is in the reverse order", [v[::-1] for v in vectors]
        conjugates = [list(map(acb.conjugate, vector)) for vector in vectors]
        yield "conjugated", "the amplitudes are the complex conjugates", conjugates
        if all(any(value != 0 for value in vector) for vector in vectors):
            yield "normalisation", "the vectors do not have norm 1", list(map(unit, vectors))

    refuted = [row for row in reckoning.rows if row.verdict == "refuted"]
    if all(
        r.column == "amplitudes" and judge.has_small_residual(vectors[r.row - 1]) for r in refuted
    ):
        yield Cause("other-levels", _OTHER_LEVELS, [row.row for row in refuted])
        return
    catalogue = judge.catalogue(reckoning.levels)
    for name, text, changed in slips():
        claims = (state._replace(amplitudes=vector) for state, vector in zip(states, changed))
        if all(judge.passes(claim, catalogue, reckoning) for claim in claims):
            yield Cause(name, text)
            return
