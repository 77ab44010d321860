"""Proves that a drive is real, analytic and of moderate size on a closed span of time."""

from flint import acb, arb

from exactbethe import limits
from exactbethe.arithmetic.balls import approx_log2, power_of_two
from exactbethe.arithmetic.budget import checkpoint
from exactbethe.arithmetic.expression import Expression
from exactbethe.arithmetic.precision import working
from exactbethe.arithmetic.signs import require_real
from exactbethe.errors import InputError, Undecided, quoted

_DEEPEST_BISECTION = 400
_MOST_INTERVALS = 100_000


def require_regular(drive: Expression, start: Expression, stop: Expression) -> None:
    """Cover the span with intervals on which the drive has a finite enclosure.

    Roots and logarithms of t are NaN on their cuts, so a finite enclosure proves the drive real
    too, if its constants are. A switch can make new ones, as in sqrt(sign(t)).
    """
    try:
        require_real(drive.node, drive.text)
    except InputError:
        with working(64):
            raise _refusal(drive, start.real_ball(), acb(arb.nan())) from None
    if drive.is_constant or drive.node.op == "polynomial":
        return
    with working(64):
        if _is_moderate(drive.evaluator()(acb(start.real_ball().union(stop.real_ball())))):
            return
        extent = max(0.0, approx_log2(start.ball()), approx_log2(stop.ball()))
    with working(2 * (_DEEPEST_BISECTION + int(extent)) + 64):
        function = drive.evaluator()
        finest = power_of_two(-_DEEPEST_BISECTION)
        pending = [(start.real_ball(), stop.real_ball())]
        for _ in range(_MOST_INTERVALS):
            checkpoint()
            near, far = pending.pop()
            if not _is_moderate(function(acb(near.union(far)))):
                if not abs(far - near) > finest:
                    raise _refusal(drive, near, function(acb(near)))
                middle = ((near + far) / 2).mid()
                pending += [(middle, far), (near, middle)]
            if not pending:
                return
    raise Undecided(f"{quoted(drive.text)} could not be proved analytic near t = {_shown(near)}")


def _is_moderate(value: acb) -> bool:
    return value.is_finite() and value.abs_upper() < arb(10) ** (limits.DECIMAL_EXPONENT + 1)


def _shown(time: arb) -> str:
    return f"{float(time):.10g}" if abs(time) > 1e-100 else "0"


def _refusal(drive: Expression, time: arb, value: acb) -> InputError:
    huge = value.is_finite() and value.abs_lower() > arb(10) ** limits.DECIMAL_EXPONENT
    fault = f"grows past 1e{limits.DECIMAL_EXPONENT}" if huge else "is singular or not real"
    return InputError(
        f"{quoted(drive.text)} {fault} at t = {_shown(time)}; a drive must be real and analytic "
        "on the whole span, so change it, or the span, or split it with a schedule"
    )
