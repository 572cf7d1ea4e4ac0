"""What each of the typed form's services does."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NoReturn

from fortran_batch.diagnostics import JobEnded, counted
from fortran_batch.fortran.runtime.library import Context, Entry
from fortran_batch.fortran.runtime.state import Stop
from fortran_batch.fortran.syntax.tree import Overlay
from fortran_batch.machines.indicators import Trouble
from fortran_batch.machines.storage import Kind

_BYTES_A_WORD = 4


class Services:
    """A method a service, which takes its details and then its operands. `read` is `Inputs`'s."""

    def __init__(self, context: Context, library: Mapping[str, Entry]):
        self.context = context
        self.runtime = context.runtime
        self.entries = library
        self.loaded = Overlay()

    def prepare(self, name: str, details: Any) -> None:
        """Note what a program with this service in it looks for by itself."""
        entry = self.entries[details] if name == "library" else None
        trouble = Trouble.__members__.get(details[0]) if name == "test" else entry and entry.tests
        self.runtime.expected.update([trouble] if trouble else [])
        self.runtime.asks_for_ends |= bool(entry and entry.asks_for_ends)

    def flush(self, _: None) -> None:
        """Every service does."""

    def stop(self, number: int) -> NoReturn:
        raise Stop(number)

    def pause(self, _: int) -> None:
        self.runtime.warn_once("pause", "PAUSE; the operator pressed START")

    def senselight(self, number: int) -> None:
        self.runtime.set_light(number)

    def test(self, details: tuple[str, int]) -> bool:
        device, number = details
        if device == "SENSESWITCH":
            return number in self.runtime.job.setup.switches
        if device == "SENSELIGHT":
            return self.runtime.test_light(number)
        return self.runtime.machine.indicators.test(Trouble[device])

    def warn(self, details: tuple[str, str]) -> None:
        self.runtime.warn_once(*details)

    def fault(self, message: str, *operands: int) -> NoReturn:
        raise self.runtime.fault(message.format(*operands))

    def bad_call(self, details: tuple[str, int], number: int) -> NoReturn:
        name, count = details
        if number <= 0:
            raise self.runtime.fault(f"{name} is called, but the argument given for it is no routine")
        routine = self.runtime.program.routines[number - 1]
        raise self.runtime.fault(
            f"{routine.name} takes {counted(len(routine.dummies), 'argument')}, and this call gives {count}"
        )

    def library(self, name: str, arguments: int) -> int:
        return self.entries[name].call(name, self.context, arguments)

    def file(self, details: tuple[str, dict[str, str], bool], unit: int, record: int) -> bool:
        """Whether it failed."""
        word, texts, has_error_exit = details
        try:
            self.context.units.act(word, unit, record, texts)
        except JobEnded:
            if not has_error_exit:
                raise
            return True
        return False

    def define_file(self, details: tuple[bool, Kind], unit: int, records: int, size: int, address: int) -> None:
        is_in_words, kind = details
        if min(records, size) < 1:
            raise self.runtime.fault(f"DEFINE FILE cannot make {records} records of size {size}")
        word_size = self.runtime.storage.word_size
        # A size in bytes was chosen to hold so many of the System/360's words, and must hold as many of any others.
        size = (
            size * word_size
            if is_in_words
            else max(self.runtime.texts.record_size(size), size // _BYTES_A_WORD * word_size)
        )
        self.context.units.define_file(unit, records, size, (address, kind))

    def overlay(self, programs: dict[Overlay, int], primary: int, secondary: int, recall: int) -> int:
        """Bring it in, and give the number of its program."""
        storage, overlay = self.runtime.storage, Overlay(primary, secondary)
        recalls = (
            storage.text(storage.from_bits(recall, storage.word_size))[:6] == "RECALL"[: storage.characters.per_word]
        )
        if overlay not in programs:
            raise self.runtime.fault(f"the deck has no overlay ({primary:o},{secondary:o})")
        if not (recalls and overlay in (self.loaded, Overlay(self.loaded.primary))):
            self.context.program.load_storage(self.runtime.program.overlays[overlay])
            self.loaded = overlay
        return programs[overlay]
