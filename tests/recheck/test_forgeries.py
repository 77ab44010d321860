"""Files in which every ball is true of some state, but not of the one that is named."""

import pytest
from scipy import sparse

import exactbethe as eb
from exactbethe.certify.routes.bethe.readout import _ROOTS_TOO_DEAR


def relabelled(content, rank, radius):
    (state,) = content["states"]
    state = state | {"index": rank, "energy": state["energy"] | {"rad": radius}}
    return content | {"state": rank, "states": [state]}


@pytest.mark.parametrize("rank", [0, 1])
def test_one_of_a_close_pair_does_not_pass_for_the_other(rank):
    content = eb.roots(eb.XXZ(6, 3, 200), state=rank, digits=3).to_dict()
    assert eb.verify(relabelled(content, rank, "0.1")).verdict == "certified"
    forged = eb.verify(relabelled(content, 1 - rank, "0.1"))
    assert forged.verdict == "undecided"
    assert "another level" in forged.reason


def test_momenta_do_not_take_the_rank_of_another_level_in_their_ball():
    model = eb.XXZ(12, 2, 0.3, "open")
    content = eb.roots(model, quantum_numbers="1,3", digits=3).to_dict()
    content |= {"digits": 1}
    del content["quantum_numbers"]
    energy = float(content["states"][0]["energy"]["mid"])
    levels = [float(state.energy.mid()) for state in eb.roots(model, digits=8).states]
    own, other = sorted(range(len(levels)), key=lambda k: abs(levels[k] - energy))[:2]
    assert 0.001 < abs(levels[other] - energy) < 0.1
    assert eb.verify(relabelled(content, own, "0.1")).verdict == "certified"
    forged = eb.verify(relabelled(content, other, "0.1"))
    assert forged.verdict == "undecided"
    assert "another level" in forged.reason


def test_long_doubles_notice_that_every_sample_has_lost_its_roots():
    model = eb.Dimer(N=33, c=0.5, delta=1)
    content = eb.evolve(model, eb.Eigenstate(0), times=[0], digits=6, method="bethe").to_dict()
    for sample in content["samples"]:
        for key in ("roots", "z", "roots_at_infinity", "residual"):
            sample.pop(key, None)
    forged = eb.verify(content)
    assert forged.verdict == "undecided"
    assert "roots are missing" in forged.reason


@pytest.mark.parametrize("size", [2, 1500], ids=["listed", "attached"])
def test_a_complex_value_does_not_pass_for_its_real_part(size):
    lower = sparse.csr_array(([1.0], ([0], [1])), shape=(size, size))
    nearly = lower + lower.T * (1 + 1e-14)
    model = eb.Matrix(lower + lower.T, observables={"lower": lower, "x": nearly})
    result = eb.evolve(model, eb.Fock(0), [0.5], digits=6)
    assert eb.verify(result).verdict == "certified"
    values = result.samples[0].observables
    values["lower"] = values["lower"].real
    assert "is a real ball" in eb.verify(result).reason


def test_a_true_label_is_not_refuted_for_lack_of_its_roots():
    content = eb.roots(eb.TavisCummings(N=1, M=2, g=1, delta=1), digits=5).to_dict()
    (state,) = (state for state in content["states"] if state.get("singular"))
    del state["roots"], state["roots_at_infinity"]
    assert eb.verify(content).verdict == "undecided"


def test_roots_that_a_run_found_too_dear_are_named_as_not_checked():
    content = eb.evolve(eb.Dimer(N=2, c=0.5, delta=1), eb.Fock(1, 1), [0], digits=6).to_dict()
    (sample,) = content["samples"]
    del sample["roots"], sample["roots_at_infinity"]
    sample["residual"] = "1e-9"  # It is then taken at the roots of the state's midpoint.
    assert eb.verify(content).verdict == "undecided"
    excused = eb.verify(content | {"notes": [_ROOTS_TOO_DEAR]})
    assert excused.verdict == "certified"
    assert any("list no roots, 1 in all" in sentence for sentence in excused.not_checked)
