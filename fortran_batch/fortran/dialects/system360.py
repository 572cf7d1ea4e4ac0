"""IBM's FORTRAN IV G and H, as found by running them. Both work an expression from left to right."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from fortran_batch.fortran.dialects.dialect import Code, Dialect, Language, Loops, Products
from fortran_batch.machines.storage import Kind


def _from_top_bit(highest: int, exponent: int, kind: Kind, options: Sequence[str]) -> Products | None:
    if not 1 <= exponent <= highest or kind not in (Kind.REAL, Kind.DOUBLE):
        return None
    products: list[tuple[int, int]] = []
    for bit in f"{exponent:b}"[1:]:
        products.append((len(products), len(products)))
        products += [(len(products), 0)] * int(bit)
    return products


_LOOPS = Loops(counts_down=False, rereads_parameters=True)
_CODE = Code(copies_arguments=True, shares_constants=True, bad_data_is_error=False)

G = Dialect(
    "FORTRAN IV G",
    ("ibm360", "ibm370"),
    Language(characters_a_word=4),
    _CODE._replace(inline_power=partial(_from_top_bit, 6), loops=_LOOPS._replace(passes_limit=False)),
    is_recorded=True,
)
H = G._replace(
    title="FORTRAN IV H",
    code=_CODE._replace(inline_power=partial(_from_top_bit, 2**31), loops=_LOOPS, short_circuits=True, options=("H",)),
)
