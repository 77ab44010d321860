"""Python lists a set in an order of its own, so one is refused where the order has a meaning."""

import pytest

import exactbethe as eb


@pytest.mark.parametrize(
    "build",
    [
        lambda kind: eb.Amplitudes(kind([1, 0])),
        lambda kind: eb.Fock(kind([1, 0])),
        lambda kind: eb.Matrix([kind([1, 0]), [0, 2]]),
        lambda kind: eb.Spins("xxx", spins=kind(["1", "1/2"]), M=1, shifts=[0, 1]),
        lambda kind: eb.Spins("xxx", spins=["1", "1/2"], M=1, shifts=kind([1, 0])),
    ],
)
def test_a_set_is_refused_where_a_list_is_read(build):
    build(list)
    with pytest.raises(eb.InputError, match="no order"):
        build(set)


def test_roots_may_be_a_set():
    run = eb.evolve(eb.Dimer(N=2, c=1, delta=0), eb.Roots({1, 2}), [0], method="exact", digits=5)
    assert run.verdict == "certified"
