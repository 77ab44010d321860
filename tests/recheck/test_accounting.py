"""Every leaf of every kind of result is proved, or named as not checked."""

import re
from decimal import Decimal

import pytest

import exactbethe as eb
from tests.recheck.samples import RUNS, SPECTRA, sample
from tests.recheck.tampering import REMOVED, changed, moved, part, paths

WORDS = {"summary", "notes", "versions", "proof", "note", "undetermined"}
RECORDS = {"method", "distance", "charts", "residual", "work_bounded", "rests_on"}
RECORDS |= {"amplitudes_from", "by_derivative", "branches_compared"}
OTHER_WORD = {"periodic": "open", "open": "periodic", "certified": "refuted", "roots": "polynomial"}


def leaves(content):
    """The last leaf of each shape. Leaves of one shape differ only in their places in lists."""
    found = [path for path in paths(content) if not isinstance(part(content, path), dict | list)]
    shapes = {tuple(key if isinstance(key, str) else 0 for key in path): path for path in found}
    return list(shapes.values())


def altered(content, path):
    """A false value of the same type."""
    value = part(content, path)
    if path[-1] == "mid" and "charts" not in path:
        return moved(content, path)
    if path[-1] == "rad":
        value = str(abs(Decimal(part(content, path[:-1])["mid"])) + 1)
    elif isinstance(value, bool):
        value = not value
    elif isinstance(value, int | float):
        value += 30 if path == ("digits",) else 1
    elif re.fullmatch(r"-?[0-9.]+(e[-+]?[0-9]+)?", value):
        value = str(Decimal(value) + Decimal("0.25"))
    else:
        value = OTHER_WORD.get(value, value + "+1")
    return changed(content, path, value)


@pytest.mark.parametrize("name", [*SPECTRA, *RUNS])
def test_an_altered_leaf_is_noticed_or_named(name):
    content = sample(name)
    true = eb.verify(content)
    assert (content["verdict"], true.verdict, true.reason) == ("certified", "certified", None)
    named = set(re.findall("`([a-z_.]+)`", " ".join(true.not_checked)))
    assert named <= WORDS | RECORDS | {"model.observables"}
    for path in leaves(content):
        if named & {*path, ".".join(map(str, path[1:3]))}:
            continue
        try:
            outcome = eb.verify(altered(content, path), max_seconds=60)
        except eb.InputError:
            assert path[-1] != "mid"
            continue
        assert outcome.verdict != "certified", path
        if path[0] in ("states", "samples", "basis"):
            assert outcome.verdict == "refuted", (path, outcome.reason)


@pytest.mark.parametrize("name", ["xxx", "long ring", "long hubbard", "floquet", "quench"])
def test_a_key_that_verify_does_not_know_is_named_and_undecided(name):
    content = sample(name)
    entries = "samples" if name in RUNS else "states"
    for path in [("entropy",), (entries, 0, "entropy")]:
        outcome = eb.verify(changed(content, path, {"mid": "1", "rad": "0"}))
        assert (outcome.verdict, "'entropy'" in outcome.reason) == ("undecided", True)
        assert any("'entropy'" in sentence for sentence in outcome.not_checked)


@pytest.mark.parametrize(
    ("name", "path", "value"),
    [
        ("bethe", ("method",), "exact"),
        ("quench", ("method",), "bethe"),
        ("quench", ("distance",), "1e-20"),
        ("quench", ("work_bounded",), True),
        ("general", ("work_bounded",), True),
        ("polynomial chart", ("method",), "general"),
        ("bethe", ("distance",), "1e-300"),
        ("bethe", ("distance",), "0.5"),
        ("bethe", ("samples", 1, "distance"), "-1e-30"),
        ("bethe", ("samples", 1, "distance"), REMOVED),
        ("polynomial chart", ("samples", 0, "residual"), "0.5"),
        ("bethe", ("charts",), []),
        ("bethe", ("charts", 0, "from", "mid"), "0.1"),
        ("bethe", ("charts", 0, "to", "mid"), "7"),
        ("bethe", ("reason",), "it failed"),
        ("ring states", ("states", 0, "distance"), "0.5"),
        ("ring states", ("states", 0, "amplitudes_from"), "diagonalization"),
        ("hubbard", ("states", 0, "amplitudes_from"), "roots"),
    ],
)
def test_an_impossible_record_is_refuted(name, path, value):
    assert eb.verify(changed(sample(name), path, value)).verdict == "refuted"
