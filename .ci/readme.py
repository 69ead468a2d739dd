"""Run the README's commands and examples in a new environment.

Usage: python .ci/readme.py lowest|newest WHEEL FOLDER

`lowest` installs the least version of each dependency that pyproject.toml allows. `newest` takes
the newest Python that can be found, and the newest dependencies.
"""

import os
import re
import shlex
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def newest_python() -> Path:
    folders = [Path(x) for x in os.get_exec_path()]
    if shutil.which("pyenv"):
        root = subprocess.run(["pyenv", "root"], capture_output=True, text=True, check=True).stdout
        folders += Path(root.strip()).glob("versions/*/bin")
    found = [x for y in folders for x in y.glob("python3.*") if x.suffix[1:].isdigit()]
    for python in sorted(found, key=lambda x: -int(x.suffix[1:])):
        if not subprocess.run([python, "-c", "import ensurepip"], capture_output=True).returncode:
            return python
    return Path(sys.executable)


def lowest_versions() -> list[str]:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    return [x.partition(",")[0].replace(">=", "==") for x in project["dependencies"]]


def main(kind: str, wheel: str, folder: Path) -> None:
    python, pins = (
        (sys.executable, lowest_versions()) if kind == "lowest" else (newest_python(), [])
    )
    subprocess.run([python, "-m", "venv", folder], check=True)
    python = folder / "bin" / "python"
    pip = [str(python), "-m", "pip", "--quiet", "--disable-pip-version-check"]
    subprocess.run([*pip, "install", "--prefer-binary", wheel, *pins], check=True)
    shutil.copytree(ROOT / "examples", folder / "examples")
    readme = ROOT / "README.md"
    commands = re.findall(r"(?m)^(?:\.venv/bin/)?burrx (.*)", readme.read_text(encoding="utf-8"))
    for command in ["--help", "fit --help", *commands]:
        arguments = shlex.split(command, comments=True)
        run = subprocess.run(
            [python.with_name("burrx"), *arguments], cwd=folder, capture_output=True
        )
        # The README's audit and verify find errors, which they report by the status 1.
        if run.returncode != (arguments[0] in ("audit", "verify")) or b"Traceback" in run.stderr:
            sys.exit(f"{kind}: burrx {command} gave {run.returncode}\n{run.stderr.decode()}")
    subprocess.run([python, "-m", "doctest", "-o", "ELLIPSIS", readme], cwd=folder, check=True)
    version = subprocess.run([python, "--version"], capture_output=True, text=True).stdout.strip()
    print(f"{kind}: the README's {len(commands)} commands and its examples run on {version}")


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2], Path(sys.argv[3]))
