"""Other plotters' routines, whose calls are passed over so that the job's printing is not lost with its drawing."""

from __future__ import annotations

from fortran_batch.fortran.runtime.library import Context, Entry
from fortran_batch.fortran.runtime.state import Runtime
from fortran_batch.machines.storage import Kind

# The names are from programs that called them, and a few from memory.
_ROUTINES = {
    "NASA Langley's plotters": "PSEUDO CALCOMP LEROY FONTS NFRAME CALPLT NOTATE SCRIBE AXES ASCALE LINPLT PNTPLT",
    "NASA Lewis's film recorder": "LRMRGN LRANGE LRGRID LRCURV LRLEGN LRXLEG LRYLEG LRTLEG LRLABL LRCNVT LRCHSZ LRNON "
    "LRNOFF",
    "the SC-4020 film recorder": "CAMRAV FRAMEV RESETV EOFTV SCOUTV BIGV SMALLV BRITEV FAINTV SETMIV SMXYV DXDYV "
    "GRID1V XSCALV YSCALV NXV NYV IXV IYV LINRV LINEV XAXISV YAXISV PLOTV APLOTV POINTV PRINTV APRNTV LABLV "
    "CHSIZV RITSTV SCSETV RITE2V TABL1V VCHARV QUIK3V",
}


class _Undrawn:
    def __init__(self, runtime: Runtime):
        self.plotters: set[str] = set()


def _passed_over(name: str, plotter: str) -> Entry:
    def run(context: Context) -> int:
        if plotter not in (known := context.state(_Undrawn).plotters):
            known.add(plotter)
            message = f"{name} is for {plotter}; such calls draw nothing and change none of their arguments"
            context.runtime.warn_once("not-drawn", message)
        return 0

    return Entry("", run, gives=Kind.INTEGER)


ENTRIES = {name: _passed_over(name, plotter) for plotter, names in _ROUTINES.items() for name in names.split()}
