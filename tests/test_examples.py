import runpy
from pathlib import Path

import pytest

EXAMPLES = Path(__file__).parent.parent / "examples"


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.py")), ids=lambda path: path.stem)
def test_example_runs_and_prints(path, capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("sys.argv", [str(path)])
    runpy.run_path(str(path), run_name="__main__")
    assert capsys.readouterr().out.strip()


def test_tour_shows_example_9_2_and_latex(capsys):
    runpy.run_path(str(EXAMPLES / "tour.py"))
    printed = " ".join(capsys.readouterr().out.split())
    assert "det at n = 19: 49" in printed and "inverse[4, 10]: 34" in printed and r"\begin{cases}" in printed
