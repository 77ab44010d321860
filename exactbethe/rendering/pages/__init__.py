"""One module for each kind of result, with a function `page(result: Field) -> Page`.

A result's `command` names its module: "study conditioning" is study/conditioning.py. A page reads
all that it needs at once, so that its figures draw from plain numbers and cannot meet damage.
"""

from importlib import import_module
from pkgutil import walk_packages

from exactbethe.errors import InputError, quoted
from exactbethe.rendering.document import Page
from exactbethe.rendering.fields import Field


def page_of(result: Field) -> Page:
    command = result["command"].text()
    name = f"{__name__}.{command.replace(' ', '.')}"
    modules = {found.name for found in walk_packages(__path__, f"{__name__}.") if not found.ispkg}
    if "._" in name or name not in modules:
        raise InputError(
            f"no report is known for the command {quoted(command)}; upgrade exactbethe"
        )
    page: Page = import_module(name).page(result)
    return page
