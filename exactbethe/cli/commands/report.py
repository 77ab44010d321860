from pathlib import Path
from typing import Annotated

import typer

_OUT_HELP = "A .html, .md or .tex file, or a folder for all three.  [default: report.html]"
_FORMAT_HELP = "html, markdown or latex.  [default: by the suffix of --out]"


def command(
    results: Annotated[
        list[Path], typer.Argument(metavar="RESULT...", help="Result files (JSON).")
    ],
    out: Annotated[str | None, typer.Option("--out", metavar="PATH", help=_OUT_HELP)] = None,
    format: Annotated[
        str | None, typer.Option("--format", metavar="NAME", help=_FORMAT_HELP)
    ] = None,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print the verdicts and the files written, as JSON.")
    ] = False,
) -> None:
    """Render result files as HTML, Markdown or LaTeX.

    A report repeats each file's verdict and proves nothing again, so it exits 0 once written.
    """
    from exactbethe.api.reporting import destinations, publish, read_chapters
    from exactbethe.certify.result import FORMAT
    from exactbethe.cli.output import announce, say
    from exactbethe.formats.result_file import json_text
    from exactbethe.rendering.templating import one_line

    targets = destinations(out, format, results)
    chapters = read_chapters(results)
    files = list(map(str, publish(chapters, targets)))
    if as_json:
        listed = [
            {"file": str(path), "command": chapter.command, "verdict": chapter.verdict}
            for path, chapter in zip(results, chapters)
        ]
        document = {"format": FORMAT, "command": "report", "results": listed, "files": files}
        print(json_text(document), end="")
        return
    for chapter in chapters:
        announce(chapter.verdict, one_line(f"{chapter.name}: {chapter.summary}"))
    say(f"wrote {', '.join(files)}")
