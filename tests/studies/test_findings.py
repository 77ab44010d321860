import re
from pathlib import Path

from validation.findings import growth, landscape
from validation.findings.__main__ import write


def test_the_findings_hold_computed_numbers_and_their_figures(tmp_path):
    write([growth.section((5, 10, 15, 20)), landscape.section(rows=2, columns=2)], tmp_path)
    text = (tmp_path / "README.md").read_text(encoding="utf-8")
    assert "At N = 20 one pair misses that spacing by 5.50e-15. A fit" in text
    assert "that there are no others" in text
    assert sorted(re.findall(r"\((\w+\.png)\)", text)) == sorted(
        p.name for p in tmp_path.glob("*.png")
    )


def test_the_manuals_example_runs():
    manual = (Path(__file__).parents[2] / "docs/studies.md").read_text(encoding="utf-8")
    (code,) = re.findall(r"```python\n(.*?)```", manual, re.DOTALL)
    scope = {}
    exec(code, scope)
    assert scope["search"].verdict == "certified"
