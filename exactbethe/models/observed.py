"""Reads the names of the observables that a user asks for."""

from exactbethe.errors import InputError, quoted


def read_names(given: object) -> list[str]:
    """From a list, or from text with commas. None means none."""
    if given is None:
        return []
    items = given.split(",") if isinstance(given, str) else given
    try:
        names = list(items)  # type: ignore[call-overload]
    except TypeError:
        names = [given]
    if isinstance(given, dict) or not all(isinstance(name, str) for name in names):
        raise InputError(
            f'observe takes names, such as "sz_0,szsz_0_1", not {quoted(given)}; give your own '
            "operators to Matrix(observables=...)"
        )
    names = [name.strip() for name in names if name.strip()]
    if isinstance(given, str) and not names:
        raise InputError("observe needs at least one name")
    return list(dict.fromkeys(names))
