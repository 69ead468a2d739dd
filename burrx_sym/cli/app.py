"""The list of commands, and how their errors become one line and an exit status."""

import atexit
import copy
import gc
import os
import sys
from collections.abc import Sequence
from typing import Annotated, Any

import typer
from typer.core import TyperCommand

from burrx_sym.cli.audit import audit
from burrx_sym.cli.check import check
from burrx_sym.cli.derive import derive
from burrx_sym.cli.fit.command import fit
from burrx_sym.cli.new import new
from burrx_sym.cli.notebooks import notebooks
from burrx_sym.cli.plan.command import plan
from burrx_sym.cli.reproduce import reproduce
from burrx_sym.cli.streams import spell_what_streams_lack
from burrx_sym.cli.study import study
from burrx_sym.cli.verify import verify
from burrx_sym.errors import BurrxError, InvalidInput

BAD_INPUT, NO_ANSWER, INTERRUPTED = 2, 3, 130

# Typer has no public name for the base of its usage errors.
_UsageError: Any = typer.BadParameter.__base__


class _Command(TyperCommand):
    """Refuses two values for an option that takes one. Typer would keep the last in silence."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        listing = copy.copy(self)
        listing.params = [copy.copy(x) for x in self.params]
        single = [x for x in listing.params if x.param_type_name == "option" and not x.multiple]
        for option in single:
            option.multiple = True
        given = listing.make_parser(ctx).parse_args(list(args))[0]
        for option in single:
            values = list(dict.fromkeys(given.get(str(option.name), ())))
            if len(values) > 1:
                raise InvalidInput(
                    f"{option.opts[0]} takes one value, but was given {values[0]!r} and "
                    f"{values[1]!r}; give it once"
                )
        return super().parse_args(ctx, args)


app = typer.Typer(
    add_completion=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for _command in (audit, reproduce, derive, verify, study, new, check, fit, plan, notebooks):
    app.command(cls=_Command)(_command)


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"burrx {version('burrx-sym')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """A derivation workbench for reliability engineering."""


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status. With no arguments, show the help."""
    spell_what_streams_lack()
    given = list(sys.argv[1:] if arguments is None else arguments)
    command = typer.main.get_command(app)
    thresholds = gc.get_threshold()
    gc.set_threshold(100_000)  # SymPy makes many objects and few cycles.
    if arguments is None:
        atexit.register(gc.freeze)  # The process is ours, and needs no last collection.
        if given[:1] in (["derive"], ["study"], ["reproduce"]):
            # They have no large matrices, and threads would prevent a fork.
            os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
        if given[:1] == ["reproduce"]:  # Its proofs meet the same expressions again and again.
            os.environ.setdefault("SYMPY_CACHE_SIZE", "100000")
            gc.set_threshold(0)  # Its work is fixed, and leaves too little garbage to collect.
    try:
        return command.main(given or ["--help"], "burrx", standalone_mode=False) or 0
    except _UsageError as error:
        path = error.ctx.command_path if error.ctx else "burrx"
        return _fail(f"{error.format_message()} (see '{path} --help')", BAD_INPUT)
    except BurrxError as error:
        return _fail(str(error), BAD_INPUT if isinstance(error, InvalidInput) else NO_ANSWER)
    except MemoryError:
        return _fail(
            "there is not enough memory to finish; give less data, or allow more", NO_ANSWER
        )
    except (KeyboardInterrupt, typer.Abort):
        return INTERRUPTED
    finally:
        if arguments is not None:
            gc.set_threshold(*thresholds)


def _fail(message: str, status: int) -> int:
    print("burrx:", *message.split(), file=sys.stderr)
    return status
