"""A problem is read whole and as meant, or else refused."""

import numpy as np
import pytest

import exactbethe as eb
from exactbethe.arithmetic.expression import Expression
from exactbethe.certify.evolution import evolve
from exactbethe.certify.floquet import read_period
from exactbethe.certify.itinerary import plan
from exactbethe.certify.problem import Problem, Times, initial_state
from exactbethe.certify.quantum_numbers import read_quantum_numbers
from exactbethe.certify.spectrum import roots

DIMER, ZERO = eb.Dimer(1, 1, 0), Expression.of(0)


@pytest.mark.parametrize(
    ("read", "words"),
    [
        (lambda: initial_state(np.eye(2)), "density matrix"),
        (lambda: initial_state(np.array([[1, 1j]])), "or a row"),
        (lambda: Times.listing([]), "give from 1 to"),
        (lambda: read_period(0), "positive time"),
        (lambda: read_quantum_numbers(""), "one for each root"),
        (lambda: read_quantum_numbers("1/3"), "neither whole nor half"),
        (lambda: read_quantum_numbers("1e30"), "larger than any chain's"),
        (lambda: roots(eb.XXZ(sites=2, M=1), state=0, quantum_numbers=[0]), "not both"),
        (lambda: evolve(eb.Matrix([[1]]), [1], [0], method="bethe"), "has no bethe method"),
    ],
)
def test_what_has_no_one_meaning_is_refused(read, words):
    with pytest.raises(eb.InputError, match=words):
        read()


@pytest.mark.parametrize(
    ("delta", "regular", "singular"),
    [
        ("sqrt(1 - t)", "1/2", 2),
        ([{"until": 1, "value": 0}, {"value": "sqrt(t - 2)"}], 0, 1),
    ],
    ids=["on the way", "at a jump"],
)
def test_a_drive_must_be_real_on_the_way_and_at_each_output(delta, regular, singular):
    model = eb.Dimer(1, 1, delta)
    assert plan(model, ZERO, [Expression.of(regular)])
    with pytest.raises(eb.InputError, match="delta"):
        plan(model, ZERO, [Expression.of(singular)])


def test_a_start_overrides_that_of_another_problems_times():
    times = Problem.of(DIMER, [1, 0], Times.grid(0, 2, 3), start=1).times
    assert times.settings() == {"start": "1", "at": ["0", "1", "2"]}


@pytest.mark.parametrize(
    ("after", "default"),
    [
        ({"twist": 1}, {"twist": 0}),
        ({"J": 2}, {"J": 1}),
        ({"boundary": "open"}, {"boundary": "periodic"}),
    ],
    ids=str,
)
def test_a_quench_from_a_default_is_stated_beside_a_function(after, default):
    initial = eb.Eigenstate(0, anisotropy=lambda t: 2, **default)
    stated = Problem(eb.XXZ(sites=4, M=2, **after), initial).settings()
    assert stated["initial"]["model"] == {"anisotropy": "2", **default}
