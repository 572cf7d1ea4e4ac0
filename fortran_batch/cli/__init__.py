"""The command line. A command's module is loaded only when it is used, so that a small deck starts quickly."""

from __future__ import annotations

import gc
import io
import os
import signal
import sys
from importlib import import_module
from typing import Any

import click

from fortran_batch import __version__
from fortran_batch.diagnostics import BatchError, harmless

_COMMANDS = (
    "run",
    "check",
    "diff",
    "replay",
    "audit",
    "trace",
    "cards",
    "inspect",
    "print",
    "convert",
    "punch",
    "example",
)
_SAMPLES = "`fortran-batch example --copy .` writes out the decks, goldens and tapes that the examples use."
_CLOSED_PIPE, _INTERRUPTED = 141, 130


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        members = vars(import_module(f"{__name__}.{cmd_name}")).values()
        command = next(member for member in members if isinstance(member, click.Command) and member.name == cmd_name)
        command.epilog = None if cmd_name == "example" else _SAMPLES
        return command

    def invoke(self, ctx: click.Context) -> Any:
        """Every error is shown here, and nowhere else."""
        try:
            status = super().invoke(ctx)
            sys.stdout.flush()
        except BatchError as error:
            click.echo(error, err=True)
            status = error.exit_status
        except BrokenPipeError:
            status = _abandon_output(_CLOSED_PIPE)
        except KeyboardInterrupt:
            status = _INTERRUPTED
        except MemoryError:
            click.echo("this job needs more memory than there is", err=True)
            status = 1
        except OSError as error:
            cause = (error.strerror or str(error)).lower()
            click.echo(harmless(f"{error.filename or 'input or output failed'}: {cause}"), err=True)
            status = _abandon_output(2)
        ctx.exit(status or 0)


def _abandon_output(status: int) -> int:
    # Python would otherwise try again, and complain, as it exits.
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return status


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(__version__, message="fortran-batch %(version)s")
def commands() -> None:
    """Replay card-and-tape FORTRAN batch jobs digit for digit, and learn which digits were right.

    \b
    Examples:
      fortran-batch example --copy .
      fortran-batch run decks/polfit/report.deck -o report.tape9
      fortran-batch diff report.tape9 goldens/polfit/report.tape9
      fortran-batch audit decks/polfit/report.deck
      fortran-batch inspect tapes/three-files.tap
      fortran-batch punch decks/wind.csv --program polfit --degree 2 > wind.deck

    The exit status is 0 for a job that ran or listings that agree; 1 for a failed case, a job cut short
    or a difference; 2 for bad usage or a file that cannot be read.
    """


def _guard_terminal() -> None:
    from fortran_batch.media.output import guarded

    sys.stdout = io.TextIOWrapper(guarded(sys.stdout.buffer), "utf-8", "replace", "\n", line_buffering=True)


def _exit_on_signals() -> None:
    """So that unfinished files are cleared away. Windows has no hang-up, and nohup has asked for it to be ignored."""
    for number in (signal.SIGTERM, getattr(signal, "SIGHUP", None)):
        if number and signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, lambda number, _: sys.exit(128 + number))


def main() -> None:
    # Our matrices are small, and starting a pool of threads for them takes longer than most jobs.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(200_000, 20, 20)
    # Freeing one large block teaches glibc to reuse memory, rather than map it afresh for every array.
    bytes(30 << 20)
    if sys.stdout and sys.stdout.isatty():
        _guard_terminal()
    elif isinstance(getattr(sys.stdout, "buffer", None), io.RawIOBase):  # Python was told not to buffer.
        sys.stdout = open(sys.stdout.fileno(), "w", encoding="utf-8", closefd=False)  # noqa: SIM115
    _exit_on_signals()
    try:
        commands(prog_name="fortran-batch")
    finally:
        gc.freeze()
