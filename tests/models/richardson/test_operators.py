import numpy as np
import pytest
from flint import arb

import exactbethe as eb
from exactbethe.arithmetic.precision import working
from exactbethe.models.base import Model


@pytest.mark.parametrize(("levels", "pairs"), [(1, 0), (1, 1), (4, 4), (6, 1), (6, 3), (7, 5)])
def test_the_sparse_operators_are_those_in_balls(levels, pairs):
    model = eb.Richardson(range(levels), pairs, 1)
    for ours, theirs in zip(model.rounded_operators(), Model.rounded_operators(model), strict=True):
        assert np.array_equal(ours.table.toarray(), theirs.table.toarray()) and ours.error == 0


def test_a_large_degenerate_shell():
    """With all ε = 1, the lowest level is 2M − gM(L − M + 1), and its vector is uniform."""
    model = eb.Richardson([1] * 15, 7, "0.25")
    (level,) = eb.roots(model, state=0, digits=10).states
    assert level.energy.contains(-1.75) and level.energy.rad() < 1e-10 and not level.details
    run = eb.evolve(model, eb.Amplitudes(np.ones(6435)), [0.5], digits=9)
    with working(128):
        truth = arb(0.875).cos() / arb(6435).sqrt()
        assert run.amplitudes[0][17].real.contains(truth) and run.amplitudes[0][17].rad() < 1e-9


def test_too_many_entries_are_refused_at_once():
    with pytest.raises(eb.InputError, match="499,500 basis states"):
        eb.evolve(eb.Richardson(range(1000), 2, 1), eb.Eigenstate(0), [1], digits=6)
