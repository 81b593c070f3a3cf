import nbformat
import pytest

SWEEP = """
points = experiments.grid(model=3, n=list(range(8, 8 + size)), d=20, sigma=2, noise=1.0)
run.save(experiments.sweep(experiments.recovery_trial, points, 25, seed))
run.finish()
"""


@pytest.fixture
def notebook(tmp_path):
    """Write a small notebook of the collection's shape."""

    def write(name, body=SWEEP):
        sources = [
            "# Settings\nsize = 2\nnoise = [0.5]\nflag = False\nlabel = 'plain'\nseed = 0",
            "from sils_helpers import experiments, plots\nfrom sils_helpers.notebook import start\n"
            f"run = start({name!r}, globals())",
            body,
        ]
        cells = [nbformat.v4.new_markdown_cell(f"# {name}"), *map(nbformat.v4.new_code_cell, sources)]
        cells[1].metadata.tags = ["parameters"]
        kernel = {"kernelspec": {"name": "python3", "language": "python", "display_name": "Python 3"}}
        nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata=kernel), tmp_path / f"{name}.ipynb")
        return tmp_path / f"{name}.ipynb"

    return write
