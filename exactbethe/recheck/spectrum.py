"""Proves a `roots` result again: the list of states, and then each by the proof that suits it."""

from collections import Counter
from itertools import accumulate

from exactbethe.recheck import readings
from exactbethe.recheck.chains.hubbard import Hubbard
from exactbethe.recheck.chains.lattice import Lattice
from exactbethe.recheck.chains.xxz import Chain
from exactbethe.recheck.claims import require_digits
from exactbethe.recheck.diagonalizing import check_by_diagonalizing
from exactbethe.recheck.expressions import Expression
from exactbethe.recheck.fields import Field
from exactbethe.recheck.models import Model
from exactbethe.recheck.outcomes import Ledger, Unproved, Wrong, first_bits
from exactbethe.recheck.records import RECORDS
from exactbethe.recheck.states import COMMON_KEYS, WORDS, Claim

_LONG_KEYS = ("equations", "quantum_numbers", "momenta")
_MOST_IN_INTEGERS_ALONE = 70  # Up to this size, NumPy is needed only for states with `momenta`.


def check_spectrum(
    document: Field, model: Model, time: Expression, digits: int, ledger: Ledger
) -> None:
    is_ranked = "quantum_numbers" not in document
    fields = document["states"].items()
    claims = [Claim.read(field, model.dimension if is_ranked else None) for field in fields]
    _account_for_keys(claims, model, ledger)
    if is_ranked:
        is_complete = require_listing(document, [claim.index for claim in claims], model.dimension)
    else:
        is_complete = _require_numbers(document, claims, model.dimension)
    readings.read_request(document, claims, model, ledger)
    for claim, floor in zip(claims, accumulate((claim.energy.low for claim in claims), max)):
        if claim.energy.high < floor:
            raise Wrong(f"{claim.energy.place} lies below the energy of an earlier state")
        require_digits([claim.energy], digits)
        if claim.roots:
            claim.roots.require_form(claim.place, model.root_count, digits)
    if not _check_alone(claims, model, time, digits, ledger):
        for claim in claims:
            ledger.doubt_keys(claim.place, ["'momenta'"] * ("momenta" in claim))
            if not (claim.roots or model.may_lack_roots(claim, time, first_bits(digits))):
                ledger.doubts.append(f"{claim.place}: its roots are missing")
        if claims and not is_ranked:
            raise Unproved("verify proves a state of quantum numbers from its momenta")
        if not _check_in_doubles(claims, model, time, digits, ledger):
            check_by_diagonalizing(claims, model, time, digits, ledger)
    if is_complete and ledger.proved == len(claims):
        ledger.checked.append("Completeness: every eigenstate is listed exactly once.")


def _check_alone(
    claims: list[Claim], model: Model, time: Expression, digits: int, ledger: Ledger
) -> bool:
    if len(claims) != 1 or not isinstance(model, Lattice):
        return False
    if model.dimension <= _MOST_IN_INTEGERS_ALONE and "momenta" not in claims[0]:
        return False
    from exactbethe.recheck.long.checking import check_alone

    return check_alone(claims[0], model, time, digits, ledger)


def _check_in_doubles(
    claims: list[Claim], model: Model, time: Expression, digits: int, ledger: Ledger
) -> bool:
    keys = ("roots", "z", "degenerate_with", *model.labels)
    if model.dimension <= _MOST_IN_INTEGERS_ALONE or any(k in c for c in claims for k in keys):
        return False
    from exactbethe.recheck.large.checking import check_in_doubles

    return check_in_doubles(claims, model, time, digits, ledger)


def _account_for_keys(claims: list[Claim], model: Model, ledger: Ledger) -> None:
    """A key is proved, or named as a record or as words, or it leaves the file undecided."""
    records = ("rests_on", *readings.RECORDS)
    for claim in claims:
        known = [*COMMON_KEYS, *WORDS, *model.labels, *readings.KEYS, *records]
        if claim.rank is None:
            known = [key for key in known if key not in ("index", "degenerate_with")]
        if "momenta" in claim and isinstance(model, Chain | Hubbard):
            known += [*_LONG_KEYS, *["last_root"] * isinstance(model, Chain)]
        if "momenta" in claim and isinstance(model, Hubbard):
            known += ["spin_numbers", "spin_rapidities", "branches_compared"]
            if claim.field.get("branches_compared", 1).of_type(int) < 1:
                raise Wrong(f"{claim.place}.branches_compared leaves out the state's own branch")
        if claim.roots and isinstance(model, Hubbard):
            raise Wrong(f"{claim.place} has rapidities of a kind that this model does not have")
        if unknown := claim.field.other_keys(known):
            ledger.doubt_keys(claim.place, unknown)
    present = (key for key in (*records, "branches_compared") if any(key in c for c in claims))
    ledger.pass_over(RECORDS, present)


def _require_numbers(document: Field, claims: list[Claim], dimension: int) -> bool:
    """The one state has the quantum numbers that were asked for, in any order."""
    asked = [item.real().rational for item in document["quantum_numbers"].items()]
    is_complete, is_certified = (
        document["complete"].of_type(bool),
        document["verdict"].value == "certified",
    )
    if "state" in document or len(claims) > 1 or (is_certified and not claims):
        raise Wrong("quantum numbers choose exactly one state, and give it no rank")
    if is_complete != (is_certified and dimension == 1):
        raise Wrong("complete is wrong")
    for claim in claims:
        own = [item.half() for item in claim.field["quantum_numbers"].items()]
        spins = [item.half() for item in claim.field.get("spin_numbers", []).items()]
        if [Counter(asked[: len(own)]), Counter(asked[len(own) :])] != [
            Counter(own),
            Counter(spins),
        ]:
            raise Wrong(f"{claim.place} does not have the quantum numbers that were asked for")
    return is_complete


def require_listing(document: Field, indices: list[int], dimension: int) -> bool:
    """The states are those asked for, or some of them if the file is not certified."""
    is_complete = document["complete"].of_type(bool)
    first, stop = 0, dimension
    if "state" in document:
        first = document["state"].whole(0, dimension - 1)
        stop = first + 1
    for position, (earlier, index) in enumerate(zip([first - 1, *indices], indices)):
        if not earlier < index < stop:
            raise Wrong(f"states[{position}] is repeated, out of order, or not one asked for")
    if is_complete and len(indices) != dimension:
        raise Wrong(f"the file calls its {len(indices):,} states complete, but some are missing")
    if document["verdict"].value == "certified":
        if len(indices) != stop - first:
            raise Wrong("the file is marked certified, but states are missing")
        if len(indices) == dimension and not is_complete:
            raise Wrong("the file certifies every state, but denies that it is complete")
    return is_complete
