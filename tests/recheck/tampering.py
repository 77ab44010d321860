"""Changes a result file's content as a forger or a faulty disk might."""

import copy
from decimal import Context, Decimal

EXACT = Context(prec=20_000)
REMOVED = object()
BARRED = "import sys; sys.modules.update(flint=None, numpy=None); "
WITHOUT_FLINT = BARRED + "from exactbethe.cli.main import main; main()"


def paths(value, path=()):
    """The path of every part of a JSON value."""
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield (*path, key)
            yield from paths(value[key], (*path, key))


def part(document, path):
    for key in path:
        document = document[key]
    return document


def changed(document, path, value):
    """A copy with one part replaced, or REMOVED."""
    (key, *rest), result = path, copy.copy(document)
    if rest:
        result[key] = changed(document[key], rest, value)
    elif value is REMOVED:
        del result[key]
    else:
        result[key] = value
    return result


def entries_key(document):
    return "states" if document["command"] == "roots" else "samples"


def covered_midpoints(document):
    covered = {"energy", "t", "amplitudes", "observables", "roots", "z"}
    return [
        path
        for path in paths(document)
        if path[0] == entries_key(document) and path[-1] == "mid" and path[2] in covered
    ]


def moved(document, path, sign=1):
    """One midpoint moved by 1,000 times the accuracy asked for."""
    ball = part(document, path[:-2] if path[-2] in ("re", "im") else path[:-1])
    pieces = [ball["re"], ball["im"]] if "re" in ball else [ball]
    size = max(1, sum(Decimal(piece["mid"]) ** 2 for piece in pieces).sqrt())
    shift = sign * size * Decimal(10) ** (3 - document["digits"])
    return changed(document, path, str(EXACT.add(Decimal(part(document, path)), shift)))


def with_copies(document):
    """The first entry replaced by the last, whole, and then under its own index or time."""
    key = entries_key(document)
    first, last = document[key][0], document[key][-1]
    label = "index" if key == "states" else "t"
    return [changed(document, (key, 0), entry) for entry in (last, last | {label: first[label]})]
