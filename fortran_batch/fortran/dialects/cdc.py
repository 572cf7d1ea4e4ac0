"""Control Data's compilers. Neither could be run, so these rest on period programs and printouts."""

from __future__ import annotations

from fortran_batch.fortran.dialects.dialect import Code, Dialect, Language, Loops

_LANGUAGE = Language(
    entry_shares_header=True, asks_for_end_of_file=True, numbers_are_truths=True, forgives_uneven_data=True
)
# One period program goes on to use the index of a finished loop, and works only if that is still within the limit.
_LOOPS = Loops(passes_limit=False, search_passes_limit=True)

FTN = Dialect(
    "FORTRAN Extended",
    ("cdc6600",),
    _LANGUAGE._replace(characters_a_word=10),
    Code(loops=_LOOPS, computed_go_to_falls_through=False, shares_constants=True, returns_at_end_of_file=True),
)
FORTRAN3600 = Dialect("3600 FORTRAN", ("cdc3600",), _LANGUAGE._replace(characters_a_word=8))
