"""Gathers the word code that one module uses, and gives its tables and constants their places."""

from __future__ import annotations

import struct
from collections.abc import Iterator
from typing import Any

from fortran_batch.fortran.native.fragments import Known, Translation
from fortran_batch.fortran.native.primitives import Type
from fortran_batch.fortran.native.translator import translate
from fortran_batch.machines.wordcode import Operation, Table


class Linker:
    def __init__(self) -> None:
        self.needs: dict[str | Known, None] = {}
        self.seen: set[str] = set()
        # Complaints and Python operations, by the numbers that compiled code knows them by.
        self.numbered: list[Any] = []

    def use(self, operation: Operation, takes: tuple[Type, ...]) -> Translation:
        translation = translate(operation, takes)
        if translation.name not in self.seen:
            self.seen.add(translation.name)
            self.needs |= translation.needs
        return translation

    def call(self, translation: Translation) -> str:
        self.needs[translation.definition] = None
        return f"call {translation.name}"

    def definitions(self, tables_at: int) -> Iterator[str]:
        for need in self.needs:
            if isinstance(need, str):
                yield need
            elif isinstance(need.value, Table):
                data = _packed(need.value)
                yield f"(global {need.name} i32 (i32.const {tables_at}))"
                yield data_segment(tables_at, data)
                tables_at += len(data)
            else:
                yield f"(global {need.name} i32 (i32.const {len(self.numbered)}))"
                self.numbered.append(need.value)


def data_segment(address: int, data: bytes) -> str:
    escaped = ("\\" + data.hex("\\")) * bool(data)
    return f'(data (i32.const {address}) "{escaped}")'


def _packed(value: Any) -> bytes:
    if isinstance(value, tuple):
        return b"".join(map(_packed, value))
    return struct.pack("<d" if isinstance(value, float) else "<q", value)
