"""Derivations beside `sympy.integrate`, and the time to start."""

from __future__ import annotations

import multiprocessing
import re
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import sympy as sp

from benchmarks.measuring import Row, duration, race
from benchmarks.numerics import branches
from burrx_sym import BurrX, stress_strength, t

#: Seconds that `sympy.integrate` is given.
PATIENCE = 60


def _by_sympy(integrand: sp.Expr) -> str:
    """In a process of its own, which can be stopped."""
    with multiprocessing.Pool(1) as pool:
        start = time.perf_counter()
        try:
            found = pool.apply_async(sp.integrate, (integrand, (t, 0, sp.oo))).get(PATIENCE)
        except multiprocessing.TimeoutError:
            return f"no answer in {PATIENCE} s"
    outcome = "no answer" if found.has(sp.Integral) else "NaN" if found.has(sp.nan) else "an answer"
    return f"{outcome} after {duration(time.perf_counter() - start)}"


def derivations() -> Iterator[Row]:
    unit, other = (BurrX(shape) for shape in sp.symbols("a b", positive=True))
    system = branches(unit, unit)
    cases: list[tuple[str, Callable[[], sp.Expr], Callable[[], sp.Expr]]] = [
        ("Burr X mean", unit.mttf, lambda: unit.sf(t)),
        ("System MTTF", system.mttf, lambda: system.sf(t)),
        (
            "Stress-strength",
            lambda: stress_strength(unit, other),
            lambda: unit.sf(t) * other.pdf(t),
        ),
    ]
    for name, derive, integrand in cases:
        start = time.process_time()
        closed = not derive().has(sp.Integral)
        taken = duration(time.process_time() - start) if closed else "no closed form"
        times = taken, _by_sympy(integrand())
        work = f"{name}, symbolic shape"
        yield Row(work, "`sympy.integrate`", *times, "", "")


def _child_seconds(*arguments: str) -> float:
    def once() -> float:
        start = time.perf_counter()
        subprocess.run([sys.executable, *arguments], check=True, capture_output=True)
        return time.perf_counter() - start

    return min(once() for _ in range(5))


def start_up() -> Iterator[Row]:
    sympy = _child_seconds("-c", "import sympy")
    for work, arguments in (
        ("`import burrx_sym`", ("-c", "import burrx_sym")),
        ("`from burrx_sym import BurrX`", ("-c", "from burrx_sym import BurrX")),
        ("`burrx --help`", ("-m", "burrx_sym", "--help")),
    ):
        yield race(work, "`import sympy`", [_child_seconds(*arguments), sympy])


#: From an easy formula to one whose moments SymPy has to search for.
TYPED = {
    "Weibull CDF": ("--cdf", "1 - exp(-(x/s)^k)"),
    "Kumaraswamy density": ("--pdf", "a*b*x^(a - 1)*(1 - x^a)^(b - 1), 0 < x < 1"),
    "beta-Weibull CDF": ("--cdf", "I_{1 - e^{-(x/s)^k}}(a, b)"),
    "exponential-Poisson CDF": ("--cdf", "(1 - exp(-a + a*exp(-b*x)))/(1 - exp(-a))"),
}


def sheets() -> Iterator[Row]:
    for name, arguments in TYPED.items():
        taken = _child_seconds("-m", "burrx_sym", "derive", *arguments)
        work = f"`burrx derive`, {name}"
        yield Row(work, "", duration(taken), "", "", "")


def audit() -> Iterator[Row]:
    """The example five times over, in other letters each time: 60 equations and 5 tables."""
    example = (Path(__file__).parents[1] / "examples" / "manuscript.tex").read_text("utf-8")
    preamble, body = example.removesuffix("\\end{document}\n").split("\\begin{document}")
    letters = ("theta", "lambda", "beta", "sigma", "eta")
    parts = (re.sub(r"(?<=\\)theta|(?<=\{)(?=cdf|pdf)", x, body) for x in letters)
    with TemporaryDirectory() as folder:
        file = Path(folder, "long.tex")
        file.write_text(preamble + "\\begin{document}" + "".join(parts), "utf-8")
        script = f"from burrx_sym.cli import main; assert main(['audit', {str(file)!r}]) == 1"
        taken = _child_seconds("-c", script)
    work = "`burrx audit`, 60 equations and 5 tables"
    yield Row(work, "", duration(taken), "", "", "")
