import io
import json
import pickle
import random
import zipfile

import numpy as np
import pytest

from exactbethe.checking.tables.layout.readings import readings_of
from exactbethe.checking.tables.names import Vocabulary
from exactbethe.checking.tables.sheet import Wanted
from exactbethe.checking.tables.sources import sheet_of_file
from exactbethe.errors import InputError


@pytest.fixture
def read(tmp_path):
    def read(content, columns=""):
        path = tmp_path / "table"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        names = columns.split(",") if columns else []
        wanted = Wanted(Vocabulary(("energy", "n_a", "coherence")), names)
        return next(readings_of(sheet_of_file(path, wanted), wanted)).claims

    return read


def numbers(entries):
    return [complex(float(entry.real), float(entry.imag)) for entry in entries]


def saved(save, *arrays, **named):
    stream = io.BytesIO()
    save(stream, *arrays, **named)
    return stream.getvalue()


T, N_A = [0, 0.5, 2], [1.25, -3.5, 4]
PLAIN = "t,n_a\n0,1.25\n0.5,-3.5\n2,4\n"
SERIES = {
    "csv": (PLAIN, ""),
    "utf-16": (PLAIN.replace("\n", "\r\n").encode("utf-16"), ""),
    "code page": (("Größe für N = 5\n" + PLAIN).encode("cp1252"), ""),
    "tsv": ("Time (s)\tN_A\n0\t1.25\n0.5\t-3.5\n2\t4\n", ""),
    "quoted": ('"t","n_a"\n"0","1,25"\n"0,5","-3,5"\n"2","4"\n', ""),
    "semicolons": ("sep=;\nRun 5;\n;\n T ; <n_a> ;\n0;1,25;\n0,5;-3,5;\n;;\n2;4;\n", ""),
    "spaces and decimal commas": ("t n_a\n0 1,25\n0,5 -3,5\n2 4\n", ""),
    "savetxt": ("# energy of run 5\n# t n_a\n0 1.25\n# halfway\n0.5 -3.5 # odd\n2 4\n", ""),
    "savetxt with commas": ("# t, n_a\n0 1.25\n0.5 -3.5\n2 4\n", ""),
    "complex savetxt": ("# t n_a\n (0+0j) (1.25+0j)\n (0.5+0j) (-3.5+0j)\n (2+0j) (4+0j)\n", ""),
    "parameters above": ("2026\n5 0.531 0.697\nt n_a\n0 1.25\n0.5 -3.5\n2 4\n", ""),
    "units row": ("t,n_a\ns,atoms\n0,1.25\n0.5,-3.5\n2,4\n", ""),
    "repeated header": ("t,n_a\n0,1.25\nt,n_a\n0.5,-3.5\n2,4\n", ""),
    "markdown": ("| t | n_a |\n|---|---|\n| 0 | 1.25 |\n| 0.5 | -3.5 |\n| 2 | 4 |\n", ""),
    "pandas index": (",t,n_a\n0,0,1.25\n1,0.5,-3.5\n2,2,4\n", ""),
    "pandas without names": (",0,1\n0,0,1.25\n1,0.5,-3.5\n2,2,4\n", "t,n_a"),
    "pandas printed": ("     t   n_a\n0  0.0  1.25\n1  0.5 -3.50\n2  2.0  4.00\n", ""),
    "labels": ("run,t,n_a\nA 1,0,1.25\nB 2,0.5,-3.5\nC,2,4\n", ""),
    "fortran": ("Results for N = 5\n 0.0D+00 1.25D+00\n 5.0D-01-3.50D+00\n 2.D0 4.D0\n", "t,n_a"),
    "line break in a label": ('t,n_a,note\n0,1.25,"two\nlines"\n0.5,-3.5,\n2,4,"x"\n', ""),
    "fenced": (f"```csv\n{PLAIN}```\n", ""),
    "renamed": ("x,y\n0,1.25\n0.5,-3.5\n2,4\n", "t,n_a"),
    "selected": ("energy,n_a,t\n9,1.25,0\n9,-3.5,0.5\n9,4,2\n", "t,n_a"),
    "selected without t": ("t,energy,n_a\n0,9,1.25\n0.5,9,-3.5\n2,9,4\n", "n_a"),
    "skipped": ("0 9 1.25\n0.5 9 -3.5\n2 9 4\n", "t,_,n_a"),
    "json columns": (json.dumps({"N": 5, "T": 2, "times": T, "n_a": N_A}), ""),
    "json nested": (json.dumps({"N": 5, "results": {"t": T, "n_a": N_A}}), ""),
    "json records": (json.dumps([{"t": t, "n_a": n} for t, n in zip(T, N_A)]), ""),
    "json lines": ("\n".join(json.dumps({"t": t, "n_a": n}) for t, n in zip(T, N_A)), ""),
    "json rows": (json.dumps([["t", "n_a"], *zip(T, N_A)]), ""),
    "json of pandas": (json.dumps({"t": dict(enumerate(T)), "n_a": dict(enumerate(N_A))}), ""),
    "json split": (json.dumps({"columns": ["t", "n_a"], "data": list(zip(T, N_A))}), ""),
    "mathematica": ("(* run *)\ndata = {{0, 1.2\\\n5`},\n {5.*^-1, -3.5}, {2, 4}};", "t,n_a"),
    "mathematica header": ('{{"t", "n_a"}, {0, 1.25}, {0.5, -3.5}, {2, 4}}', ""),
    "matlab": ("x = [0 1.25; 0.5 -3.5; 2 4];", "t,n_a"),
    "numpy printed": ("[[ 0.    1.25]\n [ 0.5  -3.5 ]\n [ 2.    4.  ]]", "t,n_a"),
    "matlab on lines": ("x = [0 1.25\n0.5 -3.5\n2 4];", "t,n_a"),
    "julia displayed": ("3×2 Matrix{Float64}:\n 0.0  1.25\n 0.5  -3.5\n 2.0  4.0\n", "t,n_a"),
    "names that spell numbers": ("i,t,Na,1-F\n1,0,1.25,0\n2,0.5,-3.5,0\n3,2,4,0\n\x1a", ""),
    "title as wide as the table": ("# time evolution\n0 1.25\n0.5 -3.5\n2 4\n", "t,n_a"),
    "json labelled": (json.dumps([["n_a", t, n] for t, n in zip(T, N_A)]), "_,t,n_a"),
    "npy": (saved(np.save, np.array([T, N_A]).T), "t,n_a"),
    "npy turned": (saved(np.save, np.array([T, N_A], dtype=">f4")), "t,n_a"),
    "npy records": (saved(np.save, np.rec.fromarrays([T, N_A], names="t,n_a")), ""),
    "npz": (saved(np.savez_compressed, t=T, n_a=N_A, N=5, options={"a": 1}), ""),
    "npz without names": (saved(np.savez, T, N_A), "t,n_a"),
}


@pytest.mark.parametrize("name", SERIES)
def test_one_series_in_many_forms(read, name):
    claims = read(*SERIES[name])
    assert numbers(claims.times) == T
    assert {key: numbers(column) for key, column in claims.values.items()} == {"n_a": N_A}


SETS = [[1.5 + 2j, 1.5 - 2j], [-0.5, 3]]
ROOTS = {
    "numpy": ("(1.5+2j) (1.5-2j)\n(-0.5+0j) (3+0j)\n", "roots"),
    "matlab": ("   1.5000 + 2.0000i   1.5000 - 2.0000i\n  -0.5000 + 0.0000i   3.0000\n", "roots"),
    "julia": ("1.5 + 2.0im\t1.5 - 2.0im\n-0.5 + 0.0im\t3.0 + 0.0im\n", "roots"),
    "julia printed": ("ComplexF64[1.5 + 2.0im 1.5 - 2.0im; -0.5 + 0.0im 3.0 + 0.0im]", "roots"),
    "fortran": (" ( 1.5D0, 2.D0) (1.5,-2.0)\n (-0.5,0.0)  ( 3.0 , 0.0 )\n", "roots"),
    "fortran with commas": ("(1.5,2.0),(1.5,-2.0)\n(-0.5,0.0),(3.0,0.0)\n", "roots"),
    "mathematica table": ("1.5 + 2.*I 1.5 - 2. I\n-0.5 3.\n", "roots"),
    "mathematica rules": ("{{x -> 1.5 + 2 I, y -> Complex[1.5, -2]}, {x -> -.5, y -> 3}}", "roots"),
    "rules like names": ("{{u1 -> 1.5 + 2 I, u2 -> 1.5 - 2 I}, {u1 -> -.5, u2 -> 3}}", "roots"),
    "numpy padded": ("[[ 1.5 +2.j  1.5 -2.j]\n [-0.50+0.j  3.  +0.j]]", "roots"),
    "julia nested": ("Vector{ComplexF64}[[1.5 + 2.0im, 1.5 - 2.0im], [-0.5, 3.0]]", "roots"),
    "lists in cells": (',roots\n0,"[(1.5+2j), (1.5-2j)]"\n1,"[-0.5, 3]"\n', ""),
    "parts by any name": ("x_re,x_im,y_re,y_im\n1.5,2,1.5,-2\n-0.5,0,3,0\n", "roots"),
    "bare parts": ("re,im,re,im\n1.5,2,1.5,-2\n-0.5,0,3,0\n", ""),
    "python": ("[(1.5+2j), (1.5-2j)]\n[-0.5, 3]\n", "roots"),
    "decimal commas": ("1,5+2i;1,5-2i\n-0,5;3\n", "roots"),
    "pandas": (",0,1\n0,(1.5+2j),(1.5-2j)\n1,-0.5,3\n", "roots"),
    "one name": ("roots\n1.5+2i, 1.5-2i\n-0.5, 3\n", ""),
    "labelled": ("state,a,b\n0,1.5+2i,1.5-2i\n1,-0.5,3\n", "roots"),
    "parts": ("Re(λ1),Re(λ2),Im(λ1),Im(λ2)\n1.5,1.5,2,-2\n-0.5,3,0,0\n", ""),
    "parts in turn": ("1.5 2 1.5 -2\n-0.5 0 3 0\n", "re,im"),
    "json pairs": ('{"roots": [[[1.5, 2], {"re": 1.5, "im": -2}], [-0.5, "3+0j"]]}', ""),
    "npy": (saved(np.save, np.array(SETS)), "roots"),
    "npz parts": (saved(np.savez, roots_re=np.real(SETS), roots_im=np.imag(SETS)), ""),
}


@pytest.mark.parametrize("name", ROOTS)
def test_root_sets_in_many_forms(read, name):
    assert [numbers(state.roots) for state in read(*ROOTS[name]).states] == SETS


@pytest.mark.parametrize(
    ("content", "columns"),
    [
        ("-1.5\n2.25\n", "energy"),
        ("-1,5\n2,25\n", "energy"),
        ("Energy\n-1,5\n2,25\n", ""),
        ("k,E\n0,-1.5\n1,2.25\n", ""),
        ("-1.5, 2.25", "energy"),
        ("{-1.5, 2.25}", "energy"),
        ("[-1.5  2.25]", "energy"),
        ('{"energies": [-1.5, 2.25]}', ""),
        (saved(np.savez, w=[-1.5, 2.25]), "energy"),
    ],
)
def test_energies_in_many_forms(read, content, columns):
    assert numbers(state.energy for state in read(content, columns).states) == [-1.5, 2.25]


def test_root_sets_differ_in_length(read):
    for text in ("1.5\n1.5,2.5,3.5\n2.5,,\n", "{{1.5}, {1.5, 2.5, 3.5}, {2.5}}"):
        assert [len(state.roots) for state in read(text, "roots").states] == [1, 3, 1]
    assert [len(state.roots) for state in read("{{}, {1.5}}", "roots").states] == [0, 1]
    assert numbers(read("[[[1.5, 2.5]]]", "roots").states[0].roots) == [1.5 + 2.5j]
    assert [len(state.roots) for state in read("{1.5, 2.5}", "roots").states] == [2]


@pytest.mark.parametrize("name", ["u{}", "λ{}", "z[{}]", "\\[Lambda][{}]"])
def test_a_first_row_of_rules_is_no_header(read, name):
    first, second = name.format(1), name.format(2)
    text = f"{{{{{first} -> 0.5, {second} -> -1}}, {{{first} -> 2, {second} -> 3}}}}"
    assert [numbers(state.roots) for state in read(text, "roots").states] == [[0.5, -1], [2, 3]]


@pytest.mark.parametrize("step", [1, 1 / 7, 1 / 8, 1e-9, 1e-9 / 7, (1 - 3j) / 8, 1e-9j])
def test_a_list_that_numpy_wrapped_is_one_set(read, step):
    for size in range(1, 60):
        (state,) = read(str(roots := np.arange(size) * step), "roots").states
        assert numbers(state.roots) == pytest.approx(roots, abs=1e-8)


@pytest.mark.parametrize(
    "error", ["#REF!", "#NAME?", "#WERT!", "#NV", "#¡DIV/0!", "#ЗНАЧ!", "#N/D"]
)
def test_a_failed_formula_is_no_comment(read, error):
    states = read(f"energy\n{error}\n1,5\n{error}\n# done!\n").states
    assert [state.energy.is_nan for state in states] == [True, False, True]
    assert read(f"t\tn_a\n0\t{error}\n").values["n_a"][0].is_nan


def test_an_odd_first_row_is_kept(read):
    assert read("E NA\nE 0.6\nE 0.7\n", "_,energy").states[0].energy.is_nan
    assert not read("Overflow[]\n0.5\n", "energy").states[0].energy.is_finite
    states = read("a 0.5\nb 0.5 0.2\nc 0.3 0.1\n", "_,roots").states
    assert [len(state.roots) for state in states] == [1, 2, 2]


def test_an_energy_may_have_no_finite_roots_and_a_parameter_is_no_root(read):
    assert read("energy,root_1\n1.5,0.5\n2.5,\n").states[1].roots == []
    claims = read('{"lambda": 0.5, "roots": [1, 2]}')
    assert (numbers(claims.states[0].roots), claims.ignored) == ([1, 2], ["lambda"])


def test_lines_titles_and_ignored_columns_are_reported(read):
    claims = read("My run\n\n,t,coherance,n_a\n0,0,1,1.25\n\n1,2,1,\n")
    assert claims.lines == [4, 6]
    assert claims.ignored == ["column 1", "coherance"]
    assert "line 1" in claims.notes[0] and "meant to be coherence" in claims.notes[1]
    assert claims.values["n_a"][1].is_nan
    assert read('energy\n1.5\n""\n').states[1].energy.is_nan


def test_populations_as_a_matrix(read):
    table = saved(np.savez, t=[0, 1], populations=[[1, 0], [0.25, 0.75]])
    for claims in (read(table), read("0 1 0\n1 0.25 0.75\n", "t,populations")):
        assert numbers(claims.values["population_1"]) == [0, 0.75]


def test_grouped_digits_with_decimals_are_clear(read):
    assert numbers(read("t;n_a\n1.000,5;2,25\n").times) == [1000.5]
    assert numbers(read("t;n_a\n1,234;2,250\n").times) == [1.234]


def workbook():
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr("xl/workbook.xml", "")
    return stream.getvalue()


REFUSALS = {
    "empty": ("", "roots", "no numbers"),
    "header alone": ("t,n_a\n", "", "no numbers"),
    "empty list": ("[]", "energy", "no numbers"),
    "empty lists": ("{{}}", "roots", "no numbers"),
    "empty array": (saved(np.save, np.zeros((0, 2))), "t,n_a", "no numbers"),
    "empty set": ('{"roots": [[]]}', "", "no numbers"),
    "parts of energies": ("Re(E),Im(E)\n0.5,0\n", "", "nothing to check"),
    "levels or pairs": ("E1,E2\n0.5,1.5\n", "", "nothing to check"),
    "two variables": ("lambda_1,z_1\n0.5,1.5\n", "", "could each be the roots"),
    "title for a header": ("# energy spectrum\n0 0.5\n1 0.7\n", "", "no header"),
    "labels or numbers": ("0,1,2\n0.0,0.5,0.3\n", "t,n_a,energy", "line 1.*pandas"),
    "printed by R": ("[1] 0.5 0.7\n", "energy", "not a number"),
    "failed first step": ("t,n_a,status\n0,-,failed\n1,0.5,ok\n2,0.5,ok\n", "", "line 2"),
    "two tables": ("# t n_a\n0 0.5\n1 0.7\nenergy\n0.3\n", "", "line 4"),
    "factor over a skipped column": ("1.0e+03 *\n0.1 0.2\n", "energy,_", "common factor"),
    "two commented tables": (
        "# t n_a\n" + "0 1\n" * 2000 + "#\n# t E\n0 3\n",
        "",
        "line 2003: another",
    ),
    "row above the lists": ("nan 0.1+0.2j\n[0.5, 0.2]\n", "roots", "line 1"),
    "odd first list": ("{−0.5, 0.2}\n{0.5, 0.2}\n", "roots", "line 1"),
    "times alone": ("t,norm\n0,1.0\n", "", "nothing to check.*'norm'"),
    "no times": ("n_a\n1.5\n", "", "column of times"),
    "no header": ("0 1.5\n", "", "line 1: no header.*--columns"),
    "misspelt": ("0 1.5\n", "t,coherance", "did you mean 'coherence'"),
    "too few names": ("0 1.5 2\n1 1.5 2\n", "t,n_a", "3 columns, but --columns names 2"),
    "named twice": ("t,Time,n_a\n0,0,1.5\n", "", "both mean t"),
    "key twice": ('{"t": [0], "n_a": [1], "n_a": [2]}', "", "given twice"),
    "bad cell": ("t,n_a\n0,1.5\n1,1.5x\n", "", "line 3, column n_a: '1.5x'"),
    "bad first cell": ("t,n_a\n0,oops\n1,1.5\n2,1.5\n", "", "line 2, column n_a"),
    "bad first row": ("0 1.5x\n1 1.5\n2 1.5\n", "t,n_a", "line 1, column n_a"),
    "bad first energy": ("energy\n1.5x\n1.5\n", "", "line 2"),
    "word for an energy": ("energy\noops\n1.5\n", "", "line 2"),
    "cut row": ("t n_a energy\n0 1.5 2\n1 1.5\n", "", "line 3: 2 of 3 cells"),
    "long row": ("t,n_a\n0,1.5\n1,1,5\n", "", "line 3: more cells"),
    "commas for both": ("t,n_a\n0,5,1,5\n", "", "line 2.*decimal commas"),
    "comma or decimal": ("1,5\n2,5\n", "roots", "line 1.*decimal comma"),
    "thousands": ("t\tn_a\n1,234\t0.5\n", "", "line 2.*'1,234' is ambiguous"),
    "thousands with points": ("t;n_a\n1.234;0,5\n", "", "line 2.*ambiguous"),
    "one root or two": ("1.5 -2.5i\n", "roots", "line 1.*one complex number or two"),
    "matlab's factor": ("1.0e+03 *\n\n0.1 0.2 0.3\n0.1 0.2 0.3\n", "roots", "line 1"),
    "complex time": ("t,n_a\n1+2j,1.5\n", "", "must be real"),
    "cut list": ("{{0, 1.5},\n {1, 1.", "t,n_a", "line 2.*never closes"),
    "cut json": ('{"t": [0],\n "n_a": [1', "", "line 2.*JSON"),
    "deep list": ("[" * 100_000, "roots", "nested too deeply"),
    "lengths": ('{"t": [0, 1], "n_a": [1]}', "", "'n_a' has 1 values"),
    "half a root": ("re_1,im_2\n1.5,2\n", "", "real and imaginary"),
    "pickled": (saved(np.save, np.array([{}], dtype=object)), "energy", "never loaded"),
    "pickled member": (saved(np.savez, energy=np.array([{}], dtype=object)), "", "never loaded"),
    "pickle": (pickle.dumps([1.5, 2.5]), "energy", "pickle files are not read"),
    "cut array": (saved(np.save, np.zeros(1000))[:500], "energy", "cut short"),
    "cut archive": (saved(np.savez, energy=np.zeros(1000))[:500], "", "damaged"),
    "workbook": (workbook(), "", "save the table as CSV"),
}


@pytest.mark.parametrize("name", REFUSALS)
def test_refusals_name_the_place_and_the_cause(read, name):
    content, columns, message = REFUSALS[name]
    with pytest.raises(InputError, match=message):
        read(content, columns)


@pytest.mark.filterwarnings("ignore:Reading `.npy`")
def test_a_damaged_file_is_read_or_refused_but_never_crashes(read):
    draw, outcomes = random.Random(4), set()
    pieces = [
        b"",
        *(bytes([sign]) for sign in b' \n\t,;."#()[]{}-+eij:/09'),
        b"nan",
        b"null",
        b"[]",
    ]
    for content, columns in [*SERIES.values(), *ROOTS.values()] * 15:
        data = content.encode() if isinstance(content, str) else content
        for _ in range(draw.randint(1, 3)):
            place = draw.randrange(len(data))
            data = data[:place] + draw.choice(pieces) + data[place + draw.randrange(3) :]
        try:
            outcomes.add(type(read(data, draw.choice([columns, columns, "", "energy", "roots"]))))
        except InputError:
            outcomes.add(InputError)
    assert len(outcomes) == 3
