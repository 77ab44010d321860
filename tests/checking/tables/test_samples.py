"""Files that other programs wrote; samples/make.py writes them again."""

import random
from pathlib import Path

import h5py
import numpy as np
import openpyxl
import pandas as pd
import pytest

import exactbethe as eb

FOLDER = Path(__file__).parent / "samples"
STATIC = (eb.Dimer(N=2, c=0.531, delta=0.697),)
DRIVEN = eb.Dimer(N=2, c=0.531, delta="0.697 + cos(t^2)"), eb.Eigenstate(0)

# The problem, --columns, the rows, and the --layout without which the file is refused.
SAMPLES = {
    "fortran-alternate.dat": (STATIC, "roots", 3, "alternate-lines"),
    "fortran-blocks.dat": (STATIC, "re,im", 3, None),
    "fortran-count.dat": (STATIC, "energy", 3, "skip-row"),
    "fortran-long.dat": (STATIC, "state,energy,re,im", 3, None),
    "fortran-sizes.dat": (STATIC, "energy,roots", 3, None),
    "h5py.h5": (STATIC, None, 3, None),
    "numpy-one-set.txt": (STATIC, "roots", 1, None),
    "numpy-rows.txt": (DRIVEN, "t,energy", 4, "transposed"),
    "numpy-title.txt": (STATIC, "energy", 3, None),
    "numpy-transposed.npy": (STATIC, "roots", 3, None),
    "octave-cell.txt": (STATIC, "roots", 3, None),
    "octave-diagonal.txt": (STATIC, "energy", 3, None),
    "octave-dlm.csv": (STATIC, "roots", 3, None),
    "octave-halves.txt": (STATIC, "roots", 3, "halves"),
    "octave-range.txt": (DRIVEN, None, 4, None),
    "octave-struct.txt": (STATIC, None, 3, None),
    "octave-transposed.txt": (STATIC, None, 3, None),
    "octave-workspace.txt": (STATIC, None, 3, None),
    "octave.h5": (STATIC, None, 3, None),
    "pandas-columns.json": (DRIVEN, None, 4, None),
    "pandas-index.json": (DRIVEN, None, 4, None),
    "pandas-long.csv": (STATIC, None, 3, None),
    "pandas-row-numbers.csv": (STATIC, "roots", 3, None),
    "pandas-series.json": (DRIVEN, "energy", 4, None),
    "pandas-split.json": (DRIVEN, None, 4, None),
    "pandas-table.json": (DRIVEN, None, 4, None),
    "pandas-time-index.csv": (DRIVEN, None, 4, None),
    "pandas-turned.csv": (DRIVEN, None, 4, None),
    "pandas.xlsx": (DRIVEN, None, 4, None),
}


@pytest.mark.parametrize("name", SAMPLES)
def test_a_true_file_is_certified_or_the_refusal_says_how(name):
    problem, columns, rows, layout = SAMPLES[name]
    if layout:
        with pytest.raises(eb.InputError, match=f"--layout {layout}"):
            eb.check(*problem, FOLDER / name, columns=columns)
    result = eb.check(*problem, FOLDER / name, columns=columns, layout=layout, tol=1e-9)
    assert (result.verdict, len(result.rows)) == ("certified", rows)
    assert (result.kind == "series") == (problem is DRIVEN)
    assert result.reading in result.summary()


def test_a_damaged_sample_is_read_or_refused_but_never_crashes(tmp_path):
    from exactbethe.checking.tables.layout.readings import LAYOUTS, readings_of
    from exactbethe.checking.tables.names import Vocabulary
    from exactbethe.checking.tables.sheet import Wanted
    from exactbethe.checking.tables.sources import sheet_of_file

    draw, outcomes, path = random.Random(14), set(), tmp_path / "table"
    pieces = [b"", b"nan", b"\n\n", b"999999999", b"[]", *(bytes([c]) for c in b' \n,"#(){}:-09')]
    for name in [name for name in SAMPLES if not name.endswith(".h5")] * 30:
        data = (FOLDER / name).read_bytes()
        for _ in range(draw.randint(1, 3)):
            place = draw.randrange(len(data) + 1)
            data = data[:place] + draw.choice(pieces) + data[place + draw.choice([0, 1, 2, 30]) :]
        path.write_bytes(data)
        columns = draw.choice([SAMPLES[name][1], None, "roots", "energy"])
        layout = draw.sample(LAYOUTS, draw.choice([0, 0, 1, 2]))
        names = columns.split(",") if columns else []
        wanted = Wanted(Vocabulary(["energy"]), names, layout, None, draw.randrange(4), True)
        try:
            outcomes.update(
                type(r.claims) for r in readings_of(sheet_of_file(path, wanted), wanted)
            )
        except eb.InputError:
            outcomes.add(eb.InputError)
    assert len(outcomes) == 3


@pytest.mark.parametrize("times", [[0, 0.5, 1], [0, 1, 2]])
def test_a_frozen_energy_is_no_level(times):
    frozen = pd.DataFrame({"energy": -0.8487726003}, index=times)
    for data in (frozen, frozen["energy"], frozen.to_dict(), frozen.reset_index(names="Zeit")):
        with pytest.raises(eb.InputError, match="--layout time-index"):
            eb.check(*DRIVEN, data)


def test_a_workbook_s_sheets_and_formulas(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "book.xlsx"
    for sheet, cell in ((book.active, 0.7274840219525), (book.create_sheet("sums"), "=1+1")):
        sheet.append(["energy"])
        sheet.append([cell])
    book.save(path)
    with pytest.raises(eb.InputError, match="choose one with --sheet"):
        eb.check(*STATIC, path)
    result = eb.check(*STATIC, path, sheet="Sheet")
    assert (result.verdict, result.ignored_columns) == ("certified", ["sheet sums"])
    with pytest.raises(eb.InputError, match=r"line 2.*no stored value"):
        eb.check(*STATIC, path, sheet="sums")


def test_the_groups_of_an_hdf5_file(tmp_path):
    with h5py.File(path := tmp_path / "runs.h5", "w") as file:
        file["a/energy"], file["b/energy"] = [0.7274840219525], [99.0]
    with pytest.raises(eb.InputError, match="choose a group with --sheet"):
        eb.check(*STATIC, path)
    assert [eb.check(*STATIC, path, sheet=g).verdict for g in "ab"] == ["certified", "refuted"]
    path.write_bytes(path.read_bytes()[:900])
    with pytest.raises(eb.InputError, match="damaged"):
        eb.check(*STATIC, path)


def test_one_variable_of_several(tmp_path):
    np.savez(path := tmp_path / "all.npz", energy=[0.7274840219525], E=[1, 2], w=[99.0, 98, 97])
    result = eb.check(*STATIC, path, columns="energy")
    assert (result.verdict, result.ignored_columns) == ("certified", ["w", "E"])
    assert len(eb.check(*STATIC, path, columns="energy", sheet="w").rows) == 3
