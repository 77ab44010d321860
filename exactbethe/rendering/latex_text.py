"""Any text as ASCII LaTeX that prints it, and that pdflatex compiles."""

import unicodedata

from pylatexenc.latexencode import get_builtin_uni2latex_dict

# Outside these ranges, many of pylatexenc's commands need packages that a report does not load.
_RANGES = (
    *((0x20, 0x148), (0x14A, 0x17F), (0x391, 0x3C9), (0x3D5, 0x3F5), (0x2010, 0x203A)),
    *((0x20AC, 0x20AC), (0x210F, 0x210F), (0x2113, 0x2113), (0x2190, 0x219B), (0x21A6, 0x21A6)),
    *((0x2200, 0x221E), (0x2220, 0x222E), (0x2248, 0x2248), (0x2260, 0x226B), (0x2282, 0x2299)),
    (0x27E8, 0x27E9),
)
_LIBRARY = {
    chr(code): f"{{{latex}}}" if latex[-1:].isalpha() else latex
    for code, latex in get_builtin_uni2latex_dict().items()
    if any(low <= code <= high for low, high in _RANGES)
}
# pylatexenc leaves these to TeX, which curls the quotes and takes [ or * for part of a command.
_LETTERS = _LIBRARY | {
    **{c: "{" + c + "}" for c in "[]*"},
    '"': r"{\textquotedbl}",
    "'": r"{\textquotesingle}",
    "`": r"{\textasciigrave}",
    "<": r"{\textless}",
    ">": r"{\textgreater}",
    "ħ": r"\ensuremath{\hbar}",
    "′": r"\ensuremath{{}'}",
    "𝓗": r"\ensuremath{\mathcal{H}}",
}
_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327", "`'^~=u.\"rHvc")
)
_SCRIPTS = {"<sub>": r"\textsubscript", "<super>": r"\textsuperscript"}


def _letter(letter: str) -> str:
    if letter in _LETTERS:
        return _LETTERS[letter]
    if letter.isascii():
        return letter
    tag, _, code = unicodedata.decomposition(letter).partition(" ")
    if tag in _SCRIPTS and " " not in code:
        return f"{_SCRIPTS[tag]}{{{_letter(chr(int(code, 16)))}}}"
    base, *marks = list(unicodedata.normalize("NFD", letter))
    if marks and all(mark in _ACCENTS for mark in marks):
        return _accented(base, marks)
    return f"{{[}}U+{ord(letter):04X}{{]}}"


def _accented(base: str, marks: list[str]) -> str:
    if _letter(base).startswith(r"\ensuremath") and marks == ["\u0307"]:
        return rf"$\dot{{{_letter(base)}}}$"
    return f"\\{_ACCENTS[marks[0]]}{{{_letter(base)}}}"


def escaped(text: str, longest_word: int) -> str:
    """A line may break within a word that is longer than `longest_word`."""
    parts: list[str] = []
    run, previous = 0, " "
    for letter in unicodedata.normalize("NFC", text):
        if letter in _ACCENTS and parts:
            parts[-1] = _accented(previous, [letter])
            continue
        run = 0 if letter == " " else run + 1
        if run > longest_word:
            parts.append(r"\allowbreak{}")
            run = 1
        parts.append(("{}" if letter == previous and letter in "-," else "") + _letter(letter))
        previous = letter
    return "".join(parts)
