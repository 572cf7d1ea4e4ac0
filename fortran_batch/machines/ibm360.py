"""The IBM System/360 under OS/360, with the library of FORTRAN G and H."""

from __future__ import annotations

from fortran_batch.machines.machine import Machine
from fortran_batch.machines.system360.conversion import System360Conversion
from fortran_batch.machines.system360.errors import ExtendedErrorHandling
from fortran_batch.machines.system360.format_rules import SYSTEM_360
from fortran_batch.machines.system360.values import hardware


def build() -> Machine:
    return hardware("ibm360", ExtendedErrorHandling(), System360Conversion())._replace(format_rules=SYSTEM_360)
