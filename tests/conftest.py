import os
import shutil
import subprocess

import pytest


@pytest.fixture
def pdflatex():
    """Compile a file, and return the lines of its log that tell of trouble."""
    if not shutil.which("pdflatex") and not os.environ.get("CI"):
        pytest.skip("pdflatex is not installed")

    def troubles(path):
        command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", path.name]
        run = subprocess.run(command, cwd=path.parent, capture_output=True, check=False)
        assert run.returncode == 0, run.stdout.decode("latin-1")[-2000:]
        log = path.with_suffix(".log").read_text("latin-1").splitlines()
        return [line for line in log if line.startswith(("Overfull", "Missing character"))]

    return troubles
