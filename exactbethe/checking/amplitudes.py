"""How far a claimed state lies from the true one: the largest error of any amplitude.

A claim is an array of doubles or a list of entries, and the truth is in doubles or in balls.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from flint import acb, arb

from exactbethe.arithmetic.balls import I, Vector, inner, squared_modulus, widen
from exactbethe.checking.claims import Entry
from exactbethe.checking.tolerance import Bounds

_SEARCH_ROUNDS = 60


class Misfit(NamedTuple):
    """`place` is about where the error is largest, and `truth` the true amplitude there."""

    error: Bounds
    place: int
    truth: acb


def balls_of(amplitudes: Any) -> Vector:
    """From an array of doubles, or a list of entries or balls."""
    if isinstance(amplitudes, np.ndarray):
        return list(map(acb, amplitudes.tolist()))
    return [
        (x.ball() if x.is_finite else acb(arb.nan())) if isinstance(x, Entry) else x
        for x in amplitudes
    ]


class _InBalls:
    def __init__(self, claim: Any, truth: Sequence[acb]) -> None:
        self._claim, self._truth = balls_of(claim), truth

    def pair(self, place: int) -> tuple[acb, acb]:
        return self._claim[place], self._truth[place]

    def approx_overlap(self) -> acb:
        return inner(self._truth, self._claim).mid()

    def approx_gaps(self, turn: acb) -> tuple[Any, Any]:
        """claim − turn·truth, and turn·truth."""
        turned = [turn * value for value in self._truth]
        gaps = [complex(value - other) for value, other in zip(self._claim, turned)]
        return np.nan_to_num(gaps, posinf=1e150, neginf=-1e150), np.array(
            list(map(complex, turned))
        )

    def largest(self, turn: acb) -> tuple[arb, int]:
        """A bound on every |claim − turn·truth|, and the place of the largest."""
        gaps = [(a - turn * b).abs_upper() for a, b in zip(self._claim, self._truth, strict=True)]
        place = max(range(len(gaps)), key=gaps.__getitem__)  # Sound, because these are points.
        return gaps[place], place


class _InDoubles:
    def __init__(self, claim: Any, truth: Any) -> None:
        self._claim, self._truth = claim, truth.as_type(np.dtype(complex))

    def pair(self, place: int) -> tuple[acb, acb]:
        truth = widen(acb(complex(self._truth.values[place])), arb(self._truth.error))
        return acb(complex(self._claim[place])), truth

    def approx_overlap(self) -> acb:
        return acb(complex(np.vdot(self._truth.values, self._claim)))

    def approx_gaps(self, turn: acb) -> tuple[Any, Any]:
        turned = complex(turn) * self._truth.values
        return self._claim - turned, turned

    def largest(self, turn: acb) -> tuple[arb, int]:
        """A difference and its modulus round a few times, each relative to the result."""
        turned = self._truth if turn == 1 else self._truth.times(turn)
        gaps = np.abs(self._claim - turned.values)
        place = int(gaps.argmax())
        return (arb(float(gaps[place])) * (1 + 2.0**-48) + turned.error + 1e-300).upper(), place


_Pairs = _InBalls | _InDoubles


def _least_over_phases(pairs: _Pairs, weights: dict[int, float]) -> arb:
    """A lower bound on the largest error at every phase u, from any positive weights.

    The largest |c − uψ|² is at least their weighted mean, whose least value over u is
    (Σw(|c|² + |ψ|²) − 2|Σw·ψ*c|)/Σw. It is taken at the midpoints of ψ, lest the radii be lost
    in that cancellation, and then lowered by the largest radius.
    """
    squares, overlap, mass, slack = arb(0), acb(0), arb(0), arb(0)
    for place, weight in weights.items():
        claim, truth = pairs.pair(place)
        centre = truth.mid()
        squares += weight * (squared_modulus(claim) + squared_modulus(centre))
        overlap += weight * centre.conjugate() * claim
        mass, slack = mass + weight, slack.max((truth - centre).abs_upper())
    least = ((squares - 2 * abs(overlap)) / mass).lower()
    return max(arb(0), (least.sqrt() - slack).lower()) if least > 0 else arb(0)


def _approx_best_phase(gaps: Any, turned: Any) -> tuple[float, list[dict[int, float]]]:
    """A further angle that makes the largest error least, and weights that may show it to be so."""

    def errors(angle: float) -> Any:
        return np.abs(gaps - turned * np.expm1(1j * angle))

    pivot = int(np.abs(turned).argmax())
    reach = min(np.pi, 4 * float(np.abs(gaps).max() / abs(turned[pivot])))
    low, high = -reach, reach
    for _ in range(_SEARCH_ROUNDS):
        left, right = (2 * low + high) / 3, (low + 2 * high) / 3
        low, high = (low, right) if errors(left).max() < errors(right).max() else (left, high)
    angle, step = (low + high) / 2, reach * 1e-7
    before, after = errors(angle - step), errors(angle + step)
    falling, rising = int(before.argmax()), int(after.argmax())
    slopes = np.abs(after - before)[[falling, rising]] + 1e-300
    balanced = {falling: float(slopes[1]), rising: float(slopes[0])}
    # Far from the truth the search may settle anywhere, and these say enough.
    aligned = float(np.angle(1 + gaps[pivot] / turned[pivot]))
    farthest = {pivot: 1.0, int(errors(aligned).argmax()): 1.0}
    lengths = {int(np.abs(np.abs(gaps + turned) - np.abs(turned)).argmax()): 1.0}
    return angle, [balanced, farthest, lengths]


def misfit(claim: Any, truth: Any, up_to_phase: bool, tolerance: arb) -> Misfit:
    """For a finite claim. With `up_to_phase`, the error is the least over all phases."""
    pairs: _Pairs
    if not hasattr(truth, "balls"):
        pairs = _InBalls(claim, truth)
    elif isinstance(claim, np.ndarray) and np.abs(claim).max() < 1e100:
        pairs = _InDoubles(claim, truth)
    else:
        pairs = _InBalls(claim, truth.balls())
    if not up_to_phase:
        upper, place = pairs.largest(acb(1))
        value, true = pairs.pair(place)
        return Misfit(Bounds((value - true).abs_lower(), upper), place, true)
    angle = pairs.approx_overlap().arg().mid()
    with np.errstate(all="ignore"):
        upper, place = pairs.largest((I * angle).exp())
        trials = [{place: 1.0}]
        if not upper <= tolerance:
            further, trials = _approx_best_phase(*pairs.approx_gaps((I * angle).exp()))
            if (better := pairs.largest((I * (angle + further)).exp()))[0] < upper:
                (upper, place), angle = better, angle + further
    lower = max(_least_over_phases(pairs, weights) for weights in trials)
    return Misfit(Bounds(lower, upper), place, pairs.pair(place)[1] * (I * angle).exp())
