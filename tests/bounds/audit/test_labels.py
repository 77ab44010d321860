"""What a result says of itself, and what the second proof takes a constant to be."""

import pytest

import exactbethe as eb
from exactbethe.certify import floquet
from exactbethe.errors import Undecided
from exactbethe.recheck.chains.rapidities import order_of_q
from exactbethe.recheck.fields import Field


def test_an_undecided_floquet_spectrum_is_not_complete(monkeypatch):
    def fail(*_):
        raise Undecided("no propagator")

    monkeypatch.setattr(floquet, "propagators", fail)
    result = eb.roots(eb.Dimer(N=1, c=1, delta="cos(t)"), period="2*pi", digits=3)
    assert (result.verdict, result.complete, result.states) == ("undecided", False, [])


@pytest.mark.parametrize(
    "text, value", [("cos(0)", 1), ("cos(pi - pi)", 1), ("cos(2*pi)", 1), ("cos(pi)", -1)]
)
def test_an_isotropic_chain_has_no_root_of_unity_however_it_is_written(text, value):
    delta = Field(text).real()
    assert (delta.rational, order_of_q(delta)) == (value, None)
