"""Compilers of whose code nothing is known, which are taken to have kept to the FORTRAN 66 standard."""

from __future__ import annotations

from fortran_batch.fortran.dialects.dialect import Dialect, Language

FORTRAN66 = Dialect("FORTRAN 66", ("modern",))
FTN4 = Dialect("HP's FTN4", ("hp1000",), Language(characters_a_word=2))
