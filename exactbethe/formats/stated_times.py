"""The exact times behind a result file's balls. At a schedule's jump, the last digit matters."""

from collections.abc import Mapping
from typing import Any

from flint import arb

from exactbethe.arithmetic.expression import Expression
from exactbethe.arithmetic.precision import bits_for, working
from exactbethe.certify.problem import Times


def stated_times(document: Mapping[str, Any]) -> list[Expression | None]:
    """For each sample of `evolve`, the problem's next output time that lies in its ball."""
    time = document["problem"]["time"]
    if "at" in time:
        stated = Times.listing(time["at"], time["start"])
    else:
        stated = Times.grid(time["start"], time["stop"], int(time["points"]))
    remaining, times = iter(stated.outputs()), []
    for sample in document["samples"]:
        middle, radius = str(sample["t"]["mid"]), str(sample["t"]["rad"])
        with working(128 + bits_for(len(middle))):
            centre = arb(middle)
            reach = arb(radius) + abs(centre) / arb(2) ** 120
            times.append(next((t for t in remaining if abs(t.ball() - centre) <= reach), None))
    return times
