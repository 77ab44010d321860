import pytest

from exactbethe.arithmetic import budget


@pytest.fixture
def stop_after(monkeypatch):
    """`stop_after(n)` ends each time limit at its n-th look at the clock, and counts the looks."""

    class Clock:
        looks = 0

        def monotonic(self):
            self.looks += 1
            return self.looks

    def start(looks):
        monkeypatch.setattr(budget, "time", clock := Clock())
        clock.limit = {"max_seconds": looks}
        return clock

    monkeypatch.setattr("exactbethe.api.calculations.has_long_calls", lambda *_: False)
    return start
