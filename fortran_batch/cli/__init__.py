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
from fortran_batch.diagnostics import BatchError

_COMMANDS = ("run", "diff", "replay", "audit", "trace", "cards", "convert", "punch")
_CLOSED_PIPE, _INTERRUPTED = 141, 130


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return getattr(import_module(f"{__name__}.{cmd_name}"), cmd_name) if cmd_name in _COMMANDS else None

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
            click.echo(
                f"{error.filename or 'input or output failed'}: {(error.strerror or str(error)).lower()}", err=True
            )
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
      fortran-batch run decks/polfit/report.deck -o report.tape9
      fortran-batch diff report.tape9 goldens/polfit/report.tape9
      fortran-batch audit decks/polfit/report.deck
      fortran-batch punch data.csv --program polfit --degree 2 > data.deck

    The exit status is 0 for a job that ran or listings that agree; 1 for a failed case, a job cut short
    or a difference; 2 for bad usage or a file that cannot be read.
    """


def main() -> None:
    # Our matrices are small, and starting a pool of threads for them takes longer than most jobs.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(50_000, 20, 20)
    # Freeing one large block teaches glibc to reuse memory, rather than map it afresh for every array.
    bytes(30 << 20)
    if isinstance(getattr(sys.stdout, "buffer", None), io.RawIOBase):  # Python was told not to buffer.
        sys.stdout = open(sys.stdout.fileno(), "w", encoding="utf-8", closefd=False)  # noqa: SIM115
    # So that unfinished files are cleared away.
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        commands(prog_name="fortran-batch")
    finally:
        gc.freeze()
