"""Asks a model for what the studies need to know of it."""

from typing import Any

from exactbethe.errors import InputError
from exactbethe.models.base import Model, Values
from exactbethe.models.registry import kinds


def family_of(study: str, model: Model, values: Values, *shapes: type) -> Any:
    """The model's family at these values, which must have one of the `shapes`."""

    def fits(family: type | None) -> bool:
        return family is not None and issubclass(family, shapes)

    if (family := model.study_family()) and fits(family):
        return family(model, values)
    taken = [kind for kind, found in kinds().items() if fits(found.study_family())]
    raise InputError(
        f"study {study} cannot be made of a {model.kind} model; "
        f"the kinds that it takes are {', '.join(taken)}"
    )
