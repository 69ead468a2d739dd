"""Print the benchmark tables as Markdown."""

import platform
import sys
from importlib.metadata import version

from benchmarks import formulas, numerics, studies
from benchmarks.growth import growth
from benchmarks.measuring import Row, markdown

RACES = (
    numerics.single_unit,
    numerics.system,
    numerics.cold_pair,
    numerics.fitting,
    numerics.cold_table,
    studies.factor_tables,
    studies.whole_study,
    studies.reproduce,
    formulas.derivations,
    formulas.sheets,
    formulas.audit,
    formulas.start_up,
    numerics.memory,
)
PACKAGES = ("numpy", "scipy", "sympy", "mpmath", "gmpy2", "surpyval", "repyability")


def main(chosen: list[str]) -> None:
    """`chosen` names the functions to run; all by default."""
    rows: list[Row] = []
    for race in RACES:
        if race.__name__ in chosen or not chosen:
            print(f"running {race.__name__}", file=sys.stderr)
            rows += race()
    header = ("Work", "Beside", "Ours", "Theirs", "Ratio", "Correct digits")
    print(markdown(header, rows), end="\n\n")
    if "growth" in chosen or not chosen:
        print(markdown(("Work", "n", "At n", "At 10n", "Growth"), growth()), end="\n\n")
    versions = ", ".join(f"{name} {version(name)}" for name in PACKAGES)
    print(f"Python {platform.python_version()} on {platform.machine()}; {versions}.")


if __name__ == "__main__":
    main(sys.argv[1:])
