"""Options that several commands share."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar

import click

if TYPE_CHECKING:
    from decimal import Decimal

    from fortran_batch.batch.job import Setup

Command = TypeVar("Command", bound=Callable[..., Any])
Decorator = Callable[[Command], Command]


def together(*decorators: Decorator[Any]) -> Decorator[Any]:
    def apply(command: Any) -> Any:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return apply


def _mounts(_context: click.Context, _parameter: click.Parameter, values: tuple[str, ...]) -> dict[int, str]:
    mounts: dict[int, str] = {}
    for value in values:
        if not (match := re.fullmatch(r"([0-9]{1,2})=(.+)", value)):
            raise click.BadParameter(f"{value!r} is not N=FILE, with a tape number from 0 to 99")
        if mounts.setdefault(int(match[1]), match[2]) != match[2]:
            raise click.BadParameter(f"tape {match[1]} is mounted twice")
    return mounts


def _roles(_context: click.Context, _parameter: click.Parameter, values: tuple[str, ...]) -> dict[int, str]:
    from fortran_batch.programs import UNIT_ROLES

    roles: dict[int, str] = {}
    for value in values:
        if not (match := re.fullmatch(rf"([0-9]{{1,2}})=({'|'.join(UNIT_ROLES)})", value.lower())):
            raise click.BadParameter(f"{value!r} is not N={'|'.join(UNIT_ROLES)}, with a number from 0 to 99")
        if roles.setdefault(int(match[1]), match[2]) != match[2]:
            raise click.BadParameter(f"unit {match[1]} is given two roles")
    return roles


def machine_options(command: Command) -> Command:
    from fortran_batch.fortran.dialects import DIALECTS
    from fortran_batch.machines import MACHINES
    from fortran_batch.programs import PROGRAMS

    def choice(names: Any) -> click.Choice[str]:
        return click.Choice(list(names), case_sensitive=False)

    decorated: Command = together(
        click.option("--program", type=choice(PROGRAMS), help="Without it, the cards decide."),
        click.option("--machine", type=choice(MACHINES), help="The default is the program's own."),
        click.option("--dialect", type=choice(DIALECTS), help="For a source job: its compiler, and so its machine."),
        click.option(
            "--unit",
            multiple=True,
            metavar="N=ROLE",
            callback=_roles,
            help="For a source job: make a unit the reader, printer or punch, or scratch.",
        ),
        click.option("--realign", is_flag=True, help="For a source job: put back the leading blanks that it has lost."),
        click.option(
            "--time-limit",
            type=click.FloatRange(0, min_open=True),
            metavar="SECONDS",
            help="For a source job. Default: 40, and 5 ms more a data card.",
        ),
        click.option(
            "--page-limit",
            type=click.IntRange(1),
            metavar="PAGES",
            help="For a source job. Default: 2,000, and one more a data card.",
        ),
        click.option(
            "--storage-limit", type=click.IntRange(1), metavar="WORDS", help="For a source job. Default: 4,000,000."
        ),
        click.option(
            "--sense-switch", type=click.IntRange(1, 6), multiple=True, metavar="N", help="Put a console switch down."
        ),
    )(command)
    return decorated


tape_option = click.option(
    "--tape", multiple=True, metavar="N=FILE", callback=_mounts, help="Mount a file on a logical tape."
)


def job_setup(options: dict[str, Any]) -> Setup:
    from fortran_batch.batch.job import Limits, Mount, Setup

    return Setup(
        mounts={number: Mount(path, options.get("encoding")) for number, path in options.get("tape", {}).items()},
        limits=Limits(options["time_limit"], options["page_limit"], options["storage_limit"]),
        switches=frozenset(options["sense_switch"]),
        dialect=options["dialect"],
        roles=options["unit"],
        realign=options["realign"],
    )


def decimal_number(text: str) -> Decimal:
    from decimal import Decimal

    if not re.fullmatch(r" *[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]{1,3})? *", text):
        raise click.BadParameter(f"{text!r} is not a number")
    return Decimal(text.strip())


def size_option(name: str, description: str) -> Decorator[Any]:
    def parsed(_context: click.Context, _parameter: click.Parameter, text: str | None) -> Decimal | None:
        if text is None:
            return None
        if (size := decimal_number(text)) < 0:
            raise click.BadParameter("it cannot be negative")
        return size

    return click.option(name, metavar="X", callback=parsed, help=description)


tolerance_options = together(
    click.option(
        "--last-digit", type=click.IntRange(0, 10**15), metavar="N", help="Allow N units in the last printed place."
    ),
    size_option("--rtol", "Allow this difference, relative to the golden."),
    size_option("--atol", "Allow this difference."),
    click.option("--numbers", is_flag=True, help="Ignore the layout, as for a listing typed in from paper."),
)
