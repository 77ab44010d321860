"""The docstrings are the reference: each is whole, and its example gives what it shows."""

import dataclasses
import doctest
import inspect
import pkgutil
import re
from pathlib import Path

import pytest

import exactbethe as eb
from exactbethe.certify.result import Result

PAGE = (Path(__file__).parents[1] / "docs" / "api.rst").read_text(encoding="utf-8")
ENTRIES = re.findall(r"^\.\. auto\w+:: ([\w.]+)(\(\))?", PAGE, re.MULTILINE)
NAMES = [name for name, _ in ENTRIES]
# An entry that hides its constructor is only ever returned.
RETURNED = [name for name, is_returned in ENTRIES if is_returned]
CALLED = [name for name in NAMES if name not in [*RETURNED, "exactbethe.InputError"]]


def described(item, section):
    """The names that have an entry in a section of the docstring."""
    body = re.search(rf"^{section}:\n((?: .*\n)+)", f"{inspect.getdoc(item)}\n", re.MULTILINE)
    heads = re.findall(r"^    \**(\w[\w, ]*):", body[1] if body else "", re.MULTILINE)
    return {name for head in heads for name in head.split(", ")}


def test_the_reference_has_every_public_name():
    public = {f"exactbethe.{name}" for name in eb.__all__}
    for module in (eb.algebra, eb.testing):
        public.remove(module.__name__)
        public |= {f"{module.__name__}.{name}" for name in module.__all__}
    assert public == set(NAMES) - set(RETURNED)


@pytest.mark.parametrize("name", CALLED)
def test_each_argument_is_described(name):
    item = pkgutil.resolve_name(name)
    assert described(item, "Args") == set(inspect.signature(item).parameters)


@pytest.mark.parametrize("name", [name for name in RETURNED if not name.endswith("Ansatz")])
def test_each_attribute_is_described(name):
    item = pkgutil.resolve_name(name)
    fields = {field.name for field in dataclasses.fields(item) if not field.name.startswith("_")}
    if issubclass(item, Result) and item is not Result:
        fields -= described(Result, "Attributes")
    assert described(item, "Attributes") == fields


@pytest.mark.parametrize("name", [*NAMES, "exactbethe.certify.result.Result.plot"])
def test_the_example_gives_what_it_shows(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = pkgutil.resolve_name(name).__doc__
    example = doctest.DocTestParser().get_doctest(text, {}, name, None, 0)
    outcome = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(example)
    assert outcome.attempted > 1 and outcome.failed == 0
