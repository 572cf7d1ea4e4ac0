"""FORTRAN of our own that is compiled with a deck's model, to spare the trips between Python and the compiled code.

Richardson's method calls the model twelve times for each derivative, and each call depends on the one before.
This is `kernels.derivatives.richardson`, operation for operation, and is tested against it.
"""

from __future__ import annotations

from collections.abc import Iterable

from fortran_batch.diagnostics import Place
from fortran_batch.kernels.llsqf import MOST_PARAMETERS
from fortran_batch.machines.machine import Machine
from fortran_batch.machines.wordcode.values import WordArithmetic

RICHARDSON = "OWNRICHARDSON"
# Holds 0.01 and 0.005 as the kernel has them, which a compiler's own conversion might not, and then M.
COMMON = "OWNCOMMON"

_RICHARDSON = f"""
      DOUBLE PRECISION FUNCTION {RICHARDSON}(I,B,X)
      DOUBLE PRECISION B(1),X(1),TABLE(5),PERCENT,FIRST,OWNSLOPE
      DOUBLE PRECISION WIDEST,STEP,STEEP,HEIGHT,RATIO,CHANGE,TOTAL,RANK
      REAL SHORT,SIZE,BEFORE,LEAST
      COMMON /{COMMON}/ PERCENT,FIRST,M
      WIDEST = PERCENT
      IF (B(I).NE.0D0) WIDEST = PERCENT*B(I)
      SHORT = DABS(WIDEST)
      WIDEST = SHORT
      STEP = FIRST
      IF (WIDEST.LT.STEP) STEP = WIDEST
      STEEP = DABS(OWNSLOPE(I,B,X,STEP,TOTAL))
      HEIGHT = DABS(TOTAL)*0.5D0
      STEP = FIRST
      IF (HEIGHT.GT.1D0) STEP = STEP*HEIGHT
      IF (STEEP.GT.1D0) STEP = STEP/STEEP
      IF (WIDEST.LT.STEP) STEP = WIDEST
      TABLE(5) = OWNSLOPE(I,B,X,STEP,TOTAL)
      LAST = 4
      DO 3 K = 1,4
      LEVEL = 5-K
      RANK = LEVEL
      TABLE(LEVEL) = OWNSLOPE(I,B,X,(STEP/5D0)*RANK,TOTAL)
      RATIO = 0D0
      J = LEVEL
    1 RATIO = RATIO+1D0/RANK
      CHANGE = (TABLE(J)-TABLE(J+1))/(RATIO*(RATIO+2D0))
      TABLE(J+1) = TABLE(J)+CHANGE
      SIZE = DABS(CHANGE)
      IF (J.GT.LEVEL.AND.SIZE.GE.BEFORE) LAST = J
      IF (J.GT.LEVEL.AND.SIZE.GE.BEFORE) GO TO 2
      BEFORE = SIZE
      J = J+1
      IF (J.LE.LAST) GO TO 1
    2 IF (K.GT.1.AND.BEFORE.GE.LEAST) GO TO 3
      {RICHARDSON} = TABLE(J)
      LEAST = BEFORE
    3 CONTINUE
      END
      DOUBLE PRECISION FUNCTION OWNSLOPE(I,B,X,STEP,TOTAL)
      DOUBLE PRECISION B(1),X(1),STEP,TOTAL,ABOVE,BELOW,OWNVALUE
      B(I) = B(I)+STEP
      ABOVE = OWNVALUE(B,X)
      B(I) = B(I)-STEP*2D0
      BELOW = OWNVALUE(B,X)
      B(I) = B(I)+STEP
      TOTAL = ABOVE+BELOW
      OWNSLOPE = (ABOVE-BELOW)/(STEP+STEP)
      END
      DOUBLE PRECISION FUNCTION OWNVALUE(B,X)
      DOUBLE PRECISION B(1),X(1),COPY({MOST_PARAMETERS}),KEPT,F,UNUSED(2)
      COMMON /{COMMON}/ UNUSED,M
      DO 1 J = 1,M
    1 COPY(J) = B(J)
      KEPT = X(1)
      OWNVALUE = F(COPY,X)
      X(1) = KEPT
      END
"""

# Calls a function on the point whose predictors begin at X(K), so that one trip serves many points.
_BY_ROW = """
      DOUBLE PRECISION FUNCTION {row_name}({before}B,X,K)
      DOUBLE PRECISION B(1),X(1),{name}
      {row_name} = {name}({before}B,X(K))
      END
"""


def serves(machine: Machine) -> bool:
    """Whether our Richardson gives the kernel's bits. A double in two words can hold one value in many ways."""
    has_pairs = isinstance(machine.double, WordArithmetic) and machine.double.packing.pair_bits
    return not has_pairs and not machine.solves_accurately


def by_row(name: str) -> str:
    return f"OWNROW{name}"


def own_cards(functions: Iterable[str], place: Place) -> list[Place]:
    """For these of the deck's functions, F being one. Whatever happens in our cards is laid to `place`."""
    wrappers = (
        _BY_ROW.format(name=name, row_name=by_row(name), before="" if name == "F" else "I,")
        for name in (*functions, RICHARDSON)
    )
    return [place._replace(image=card) for card in "".join([_RICHARDSON, *wrappers]).split("\n") if card]
