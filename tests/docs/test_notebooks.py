"""The notebooks are stored with their output, and run from top to bottom."""

import json
import shutil
from pathlib import Path

import pytest

PROJECT = Path(__file__).parents[2]

each_notebook = pytest.mark.parametrize("path", sorted(PROJECT.glob("notebooks/*.ipynb")), ids=lambda path: path.stem)


@each_notebook
def test_stored_after_a_clean_run(path):
    cells = [cell for cell in json.loads(path.read_bytes())["cells"] if cell["cell_type"] == "code"]
    kinds = {output["output_type"] for cell in cells for output in cell["outputs"]}
    assert [cell["execution_count"] for cell in cells] == list(range(1, len(cells) + 1))
    assert kinds
    assert "error" not in kinds


@pytest.mark.slow
@each_notebook
def test_runs(path, tmp_path):
    import nbclient
    import nbformat

    # A copy, so that what a notebook saves stays out of the project.
    for folder in ("notebooks", "tables"):
        shutil.copytree(PROJECT / folder, tmp_path / folder)
    notebook = nbformat.read(path, as_version=4)
    nbclient.NotebookClient(notebook, timeout=1800).execute(cwd=str(tmp_path / "notebooks"))
    assert all(cell.execution_count for cell in notebook.cells if cell.cell_type == "code")
