"""CALL VC04A, VC04B, VC04C and their double-precision twins, with their COMMON blocks."""

from __future__ import annotations

from functools import partial

from fortran_batch.fortran.lowering.linker import Common
from fortran_batch.fortran.runtime.library import Argument, Context, Entry
from fortran_batch.machines.storage import Kind
from fortran_batch.programs import calls
from fortran_batch.programs.vc04.fitting import fit_line, results
from fortran_batch.programs.vc04.pages import SINGLE_DESCRIPTORS, print_line

_ARGUMENTS = {"A": "X Y M A B IPRINT", "B": "X Y W M A B IPRINT", "C": "X Y W M PAR RHSTD CORR IPRINT"}
_DEFAULT_PRINTER = 6


def _call(letter: str, suffix: str, context: Context, *arguments: Argument) -> None:
    entry, kind = f"VC04{letter}{suffix}", Kind.DOUBLE if suffix else Kind.REAL
    given = dict(zip(_ARGUMENTS[letter].split(), arguments, strict=True))
    points, option = given["M"].integer(), given["IPRINT"].integer()
    x, y, *weights = (given[name].reals(max(points, 0), kind) for name in "XYW" if name in given)
    context.finite(entry, x, y, *weights)
    data = {name: given[letter] for letter, name in zip("XYW", ("x", "y", "weight"), strict=True) if letter in given}
    passed = calls.passed(context, kind, range(points), **data)
    line = fit_line(context.runtime.machine, x, y, weights[0] if weights else None, bool(suffix))
    common = context.common(f"VC04D{suffix}")
    context.common(f"VC04H{suffix}").set_integer(line.error_code)
    if not line.regression:
        context.runtime.warn_once("failed-fit", f"{entry}: {line.error} (IERR = {line.error_code})")
    if option and common.integer() > 0:
        print_line(context.printer(common.integer()), entry, line, option)
    if not (fit := line.regression):
        return
    word = context.runtime.storage.word_size
    common.after(word).set_integer(points - 2)
    common.after(2 * word).set_reals(x.stack([fit.correlation, *fit.y_on_x, *fit.x_on_y, *fit[3:]]), kind)
    returned = {"A": fit.y_on_x.intercept, "B": fit.y_on_x.slope, "PAR": x.stack(fit.y_on_x[:4])}
    returned |= {"RHSTD": fit.y_on_x.residual_deviation, "CORR": fit.correlation}
    for name in given.keys() & returned.keys():
        given[name].set_reals(returned[name], kind)
    descriptors = {} if suffix else SINGLE_DESCRIPTORS
    calls.keep(context, "vc04", *results(line), line.remarks, descriptors=descriptors, passed=passed)


ENTRIES = {
    f"VC04{letter}{suffix}": Entry(
        arguments,
        partial(_call, letter, suffix),
        (
            Common(f"VC04D{suffix}", (Kind.INTEGER,) * 2 + (kind,) * 18, _DEFAULT_PRINTER),
            Common(f"VC04H{suffix}", (Kind.INTEGER,)),
        ),
    )
    for letter, arguments in _ARGUMENTS.items()
    for suffix, kind in (("", Kind.REAL), ("D", Kind.DOUBLE))
}
