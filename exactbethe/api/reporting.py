"""`report`: result files as documents for people."""

import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, Protocol, TypeAlias, runtime_checkable

from exactbethe.certify.result import FORMAT
from exactbethe.errors import InputError, naming, quoted, unknown
from exactbethe.formats.result_file import read_document
from exactbethe.formats.text import replacing, require_writable, write_text
from exactbethe.rendering.chapters import Chapter, chapter_of
from exactbethe.rendering.fields import Field
from exactbethe.rendering.templating import Rendering
from exactbethe.rendering.writers import html as as_html
from exactbethe.rendering.writers import latex as as_latex
from exactbethe.rendering.writers import markdown as as_markdown


@runtime_checkable
class Reportable(Protocol):
    """A result. That of `verify` is no `Result`, which needs FLINT."""

    def to_dict(self) -> dict[str, Any]: ...


Source: TypeAlias = str | os.PathLike[str] | Mapping[str, Any] | Reportable

_RENDERERS = {"html": as_html.render, "markdown": as_markdown.render, "latex": as_latex.render}
_FILES = {"html": "report.html", "markdown": "report.md", "latex": "report.tex"}
_ALIASES = {"htm": "html", "md": "markdown", "tex": "latex", **{name: name for name in _FILES}}


def report(
    *results: Source | Iterable[Source],
    out: str | os.PathLike[str] | None = None,
    format: str | None = None,
) -> list[Path]:
    """Render results as a document for people. It repeats each verdict, and proves nothing again.

    Args:
        *results: Results, the paths of their files, their dicts, or lists of these.
        out: A file that ends in .html, .md or .tex, or a folder, which gets all three. By default
            report.html in the current folder.
        format: `"html"`, `"markdown"` or `"latex"`. By default what the ending of `out` says.

    Returns:
        The paths of the reports.

    Raises:
        InputError: If a result is damaged, or `out` cannot be written.

    Example:
        >>> import exactbethe as eb
        >>> spectrum = eb.roots(eb.Dimer(N=2, c=0.531, delta=0.697))
        >>> [path.name for path in eb.report(spectrum, out="spectrum.html")]
        ['spectrum.html']
    """
    sources = [source for given in results for source in _listed(given)]
    targets = destinations(out, format, sources)
    return publish(read_chapters(sources), targets)


def _listed(given: object) -> list[Any]:
    single = isinstance(given, str | bytes | Mapping) or not isinstance(given, Iterable)
    return list(given) if isinstance(given, Iterable) and not single else [given]


def destinations(
    out: str | os.PathLike[str] | None, format: str | None, sources: Sequence[Source]
) -> dict[str, Path]:
    """The file to write for each format."""
    if format is not None and str(format).lower() not in _ALIASES:
        raise unknown("format", str(format), _FILES)
    targets = _named(out, _ALIASES[format.lower()] if format else None)
    inputs = [Path(source) for source in sources if isinstance(source, str | os.PathLike)]
    for path in targets.values():
        if any(path.exists() and given.exists() and path.samefile(given) for given in inputs):
            raise InputError(f"{path}: the report would overwrite a result; choose another name")
    return targets


def _named(out: str | os.PathLike[str] | None, chosen: str | None) -> dict[str, Path]:
    path = Path(_FILES[chosen or "html"] if out is None else out)
    is_new_folder = not path.exists() and (not path.suffix or str(out).endswith(("/", os.sep)))
    if out is not None and (path.is_dir() or is_new_folder):
        return {name: path / _FILES[name] for name in ([chosen] if chosen else _FILES)}
    implied = _ALIASES.get(path.suffix.lower().lstrip("."))
    if chosen and implied and chosen != implied:
        raise InputError(f"{path}: this name is for {implied}, not {chosen}; change one of them")
    if not (kind := chosen or implied):
        raise InputError(f"{path}: end the name in .html, .md or .tex, name a folder, or a format")
    require_writable(path)
    return {kind: path}


def read_chapters(sources: Sequence[Source]) -> list[Chapter]:
    if not sources:
        raise InputError("give at least one result")
    chapters = []
    for number, source in enumerate(sources, 1):
        name = place = f"result {number}"
        if isinstance(source, str | os.PathLike):
            name, place, document = Path(source).name, str(source), read_document(Path(source))
        elif isinstance(source, Reportable):
            document = source.to_dict()
        elif isinstance(source, Mapping) and source.get("format") == FORMAT:
            document = dict(source)
        else:
            raise InputError(f"{place} is no result, nor a result file's path: {quoted(source)}")
        with naming(place):
            chapters.append(chapter_of(Field(document), name))
    return chapters


def publish(chapters: Sequence[Chapter], targets: Mapping[str, Path]) -> list[Path]:
    """Nothing is written until everything is rendered."""
    renderings = {path: _RENDERERS[name](chapters) for name, path in targets.items()}
    for path, rendering in renderings.items():
        write_rendering(rendering, path)
    return list(renderings)


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot make the folder: {error.strerror}") from None


def write_rendering(rendering: Rendering, path: Path) -> None:
    """The figures come first, so that no report links to a file that is not there."""
    make_folder(path.parent)
    for name, data in rendering.attachments.items():
        make_folder((path.parent / name).parent)
        with replacing(path.parent / name) as draft:
            draft.write_bytes(data)
    write_text(path, rendering.text)
