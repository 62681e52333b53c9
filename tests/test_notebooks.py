import copy
from pathlib import Path

import nbclient
import nbformat
import pytest

NOTEBOOKS = sorted((Path(__file__).parent.parent / "notebooks").glob("*.ipynb"))


def printed(notebook):
    """The text of each code cell's outputs. A stream may arrive in pieces."""
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    return ["".join(output.get("text") or output.data["text/plain"] for output in cell.outputs) for cell in cells]


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_notebook_runs_and_gives_its_stored_outputs(path):
    stored = nbformat.read(path, as_version=4)
    fresh = nbclient.execute(copy.deepcopy(stored))
    for cell in fresh.cells:
        cell.outputs = [output for output in cell.get("outputs", []) if output.get("name") != "stderr"]
    assert any(printed(stored))
    assert printed(fresh) == printed(stored)
