"""How Fortran 2008 scans a FORMAT and a record."""

from __future__ import annotations

from fortran_batch.machines.format_rules import FormatRules

FORTRAN_2008 = FormatRules(logical_prefix="[ .]*", namelist_ignores_column_one=False)
