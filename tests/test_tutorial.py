"""docs/tutorial.ipynb, run in a real kernel. Its prose must agree with what its cells show."""

from pathlib import Path

import nbformat
from nbclient import NotebookClient

NOTEBOOK = Path(__file__).parents[1] / "docs" / "tutorial.ipynb"
WITH_PYPLOT = "import matplotlib.pyplot as plt\nmotion.plot()"


def pictures(cell):
    shown = [output.get("data", {}) for output in cell.outputs]
    return sum(("image/png" in data) + data.get("text/html", "").count("<img") for data in shown)


def test_the_tutorial_runs_and_shows_each_picture_once(tmp_path, monkeypatch):
    monkeypatch.delenv("MPLBACKEND", raising=False)
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path / "ipython"))
    notebook = nbformat.read(NOTEBOOK, as_version=4)
    nbformat.validate(notebook)
    notebook.cells += map(nbformat.v4.new_code_cell, [WITH_PYPLOT, "figure = motion.plot()"])
    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": tmp_path}}).execute()
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert list(map(pictures, cells)) == [0, 1, 1, 1, 1, 1, 1, 0, 1, 1]
    _, loose, tight, levels, motion, _, collision, *_ = (str(cell.outputs) for cell in cells)
    assert "<strong>refuted" in loose and "certified with" in tight
    assert "<strong>certified" in levels and "followed on 100% of the span" in motion
    assert "<strong>certified" in collision and "9.999e-10" in collision
    assert 'type="range"' in (tmp_path / "tutorial.html").read_text(encoding="utf-8")
