"""How much work the default method spends on the root equations.

Work is counted, never timed, so a result is the same on every machine. Its unit is one proved step
of five roots, of which the paper's drive takes about 150.
"""

from exactbethe import limits

# Only this share is free at the start. The rest is earned by progress, so a hopeless span is cheap.
_FIRST_SHARE = 0.2
_PROGRESS_FOR_ALL = 0.3
_LEAST_STEPS = 2
_ATTEMPTS_PAID = 1.5
_FAILED_GUESS, _LOOK = 0.5, 0.25


def _step_cost(count: int) -> float:
    """Fitted to measured times."""
    return (10 + count * (3 + count * (0.6 + count * 0.05))) / 46


class Allowance:
    """One run's account, which its attempts at rising precision share."""

    def __init__(self, is_bounded: bool) -> None:
        self.is_bounded = is_bounded
        self.attempts = 0
        self.has_run_out = False
        self._first_bits: int | None = None
        self._spent = self._spent_before = self._progress = 0.0
        self._most, self._weight = float(limits.ROOT_STEPS), 1.0

    def begin(self, accuracy_bits: int) -> None:
        """A leg starts. One at a higher precision costs more, and takes what earlier ones left."""
        self._first_bits = self._first_bits or accuracy_bits
        weight = (accuracy_bits / self._first_bits) ** 2
        if weight != self._weight:
            self._spent_before += self._spent
            left = _ATTEMPTS_PAID * limits.ROOT_STEPS - self._spent_before
            self._most, self._weight, self.attempts = (
                min(self._most, left),
                weight,
                self.attempts + 1,
            )
        self._spent, self._progress, self.has_run_out = 0.0, 0.0, False

    def advance(self, fraction: float) -> None:
        self._progress = fraction

    def spend(self, count: int, steps: float = 0, failed_guesses: int = 0, looks: int = 0) -> None:
        effort = steps + _FAILED_GUESS * failed_guesses + _LOOK * looks
        self._spent += effort * _step_cost(count) * self._weight

    def affords(self, count: int) -> bool:
        """False from the first refusal to the end of the leg."""
        earned = min(1.0, _FIRST_SHARE + (1 - _FIRST_SHARE) * self._progress / _PROGRESS_FOR_ALL)
        wanted = _step_cost(count) * self._weight * (1 if self._spent else _LEAST_STEPS)
        if self.is_bounded and self._spent + wanted > earned * self._most:
            self.has_run_out = True
        return not self.has_run_out

    @property
    def affords_retry(self) -> bool:
        """Whether little would be lost by starting again at a higher precision."""
        return self.attempts < 2 and self._spent < _FIRST_SHARE * self._most
