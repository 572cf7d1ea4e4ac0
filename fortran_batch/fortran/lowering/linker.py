"""Lowers a job's program units together: their COMMON blocks, and who is meant by each routine's name."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple, Protocol

from fortran_batch.diagnostics import Diagnostic, Place
from fortran_batch.fortran.dialects.dialect import Dialect
from fortran_batch.fortran.lowering.builder import Builder, native
from fortran_batch.fortran.lowering.entries import dummies_of
from fortran_batch.fortran.lowering.functions import intrinsic_value
from fortran_batch.fortran.lowering.intrinsics import INTRINSICS
from fortran_batch.fortran.lowering.layout import Allocator
from fortran_batch.fortran.lowering.scope import Scope
from fortran_batch.fortran.lowering.statements import UnitLowering
from fortran_batch.fortran.syntax.tree import Name, Overlay, Unit
from fortran_batch.fortran.syntax.units import room_to_nest
from fortran_batch.fortran.typed import code
from fortran_batch.fortran.typed.code import Cell, Value, plain
from fortran_batch.fortran.typed.program import Image, Program, Routine, Site
from fortran_batch.machines.machine import Machine
from fortran_batch.machines.storage import Kind

if TYPE_CHECKING:
    from fortran_batch.fortran.lowering.expressions import Expressions

_ROOT = Overlay()
# What a loader would have left free after the last block of COMMON: a whole 6600's core.
_WORDS_AFTER_COMMON = 131_072
_WORKSPACE_BYTES = _STOCK_BYTES = 1 << 17


class Common(NamedTuple):
    """A block that a library routine uses."""

    name: str
    kinds: tuple[Kind, ...]
    # What the library's BLOCK DATA puts in the first word.
    first: int = 0


class External(Protocol):
    """What must be known of a library routine to call it."""

    @property
    def arity(self) -> int: ...

    @property
    def gives(self) -> Kind | None: ...

    @property
    def commons(self) -> tuple[Common, ...]: ...

    @property
    def keeps_stock(self) -> bool: ...


class Linker:
    def __init__(
        self,
        machine: Machine,
        dialect: Dialect,
        library: Mapping[str, External],
        warn: Callable[[Diagnostic], object],
        most_words: int,
    ):
        self.machine = machine
        self.dialect = dialect
        self.library = library
        self.warn = warn
        self.errors: list[Diagnostic] = []
        self.program = Program(machine.storage)
        self.allocator = Allocator(self.program, most_words)
        # The deck's routines by name, and then by overlay. An overlay's own PROGRAM has no name.
        self.routines: dict[str, dict[Overlay, Routine]] = {}
        self.outside: dict[str, Routine] = {}
        self.scopes: list[Scope] = []

    @room_to_nest()
    def lower(self, units: Sequence[Unit], options: Callable[[Place], tuple[str, ...]]) -> Program:
        """`options` gives the compiler's options at a card. Look at `errors` afterwards."""
        program = self.program
        scopes = self.scopes = [Scope(unit, self, options(unit.first.cards[0])) for unit in units]
        self._lay_out_common(scopes)
        program.stock_cells = program.new_cells(0, 0)
        for scope, routines in [(scope, self._declare(scope)) for scope in scopes]:
            start = program.size
            if arrays := scope.layout.place_arrays():
                program.array_areas.append(arrays)
            UnitLowering(scope, routines).lower()
            program.overlays.setdefault(scope.unit.overlay, []).append(range(start, program.size))
        program.defined = {name: next(iter(found.values())) for name, found in self.routines.items() if name}
        program.main = self.routines.get("", {}).get(_ROOT)
        program.workspace = self.allocator.reserve(_WORKSPACE_BYTES)
        program.stock = self.allocator.reserve(_STOCK_BYTES)
        return program

    def _lay_out_common(self, scopes: list[Scope]) -> None:
        """The named blocks end to end, then blank COMMON. An overlay shares only those of the levels below it."""
        program, storage = self.program, self.machine.storage
        own = [common for external in self.library.values() for common in external.commons]
        sizes = {(_ROOT, common.name): sum(storage.sizes[kind] for kind in common.kinds) for common in own}
        declared = {(scope.unit.overlay, block) for scope in scopes for block in scope.layout.offsets}
        places: dict[tuple[Overlay, str], Place] = {}
        users = []
        for scope in scopes:
            for block in scope.layout.offsets:
                level = next(level for level in _levels(scope.unit.overlay) if (level, block) in declared or not block)
                if (size := scope.layout.common_size(block)) > sizes.get((level, block), 0):
                    sizes[level, block], places[level, block] = size, scope.symbols.commons[block][0].statement.cards[0]
                users.append((scope, level, block))
        start, blocks = program.size, {}
        for level, block in sorted(sizes, key=lambda key: not key[1]):
            blocks[level, block] = self.allocator.allocate(sizes[level, block], places.get((level, block), Place()))
            program.overlays.setdefault(level, []).append(blocks[level, block])
        program.common_area = range(start, self.allocator.reserve(_WORDS_AFTER_COMMON * storage.word_size).stop)
        program.commons = {block: found for (level, block), found in blocks.items() if level == _ROOT}
        program.images += [Image(program.commons[c.name].start, storage.image(c.first, Kind.INTEGER)) for c in own]
        for scope, level, block in users:
            found = blocks[level, block]
            # Blank COMMON lay last, and a program that took whatever storage there was ended it with an A(1).
            is_open = not block and scope.symbols.commons[block][-1].dimensions == (1,)
            scope.layout.place_common(block, range(found.start, program.common_area.stop) if is_open else found)

    def _declare(self, scope: Scope) -> list[Routine]:
        unit, symbols, shares = scope.unit, scope.symbols, scope.language.entry_shares_header
        routines = []
        for statement, entry in unit.entries():
            dummies = tuple(symbols[dummy.name].kind for dummy in dummies_of(entry, unit.header, shares))
            result = unit.header.name if shares and entry.dummies is None else entry.name
            gives = symbols[result].kind if unit.header.word == "FUNCTION" else None
            routines.append(routine := self.program.new_routine(entry.name or "the main program", dummies, gives))
            name = "" if entry.word == "PROGRAM" else entry.name
            if (
                entry.word == "BLOCKDATA"
                or self.routines.setdefault(name, {}).setdefault(unit.overlay, routine) is routine
            ):
                continue
            with symbols.reading(statement):
                what = f"routine named {name}" if name else "main program"
                scope.warn("second-routine", f"a second {what} begins here; as a loader did, we use the first", 0)
        return routines

    def defined(self, name: str, unit: Unit) -> Routine | None:
        """The deck's own routine: that of the unit's overlay, or of one below it, or else any."""
        if not (found := self.routines.get(name)):
            return None
        return next(
            (found[level] for level in _levels(unit.overlay)[::-1] if level in found), next(iter(found.values()))
        )

    def routine(self, name: Name, scope: Scope) -> Routine:
        if own := self.defined(name.name, scope.unit):
            return own
        if name.name not in self.outside:
            self.outside[name.name] = self._outside(name, scope)
        return self.outside[name.name]

    def _outside(self, name: Name, scope: Scope) -> Routine:
        """A way into the library; or for a routine that is nowhere, a stop, since loaders let the job start."""
        build, external = Builder(self.program, name.name), self.library.get(name.name)
        # FORTRAN II's F card names a library function without its final F.
        intrinsic = INTRINSICS.get(name.name) or INTRINSICS.get(name.name + "F")
        result: Value
        if external:
            if external.keeps_stock and external.gives:
                self._take_from_stock(build, external.gives)
            arity, result = external.arity, build.service("library", name.name, build.procedure.arguments)
        elif intrinsic and (scope.symbols[name.name].external or name.name in INTRINSICS):
            if intrinsic.accepts(intrinsic.arity + 1):
                self._refuse_more(build, intrinsic.arity, name.name)
            arguments = [self._argument(build, number, intrinsic.takes, name.name) for number in range(intrinsic.arity)]
            arity, address = intrinsic.arity, self.allocator.reserve(scope.storage.sizes[intrinsic.gives]).start
            build.add(code.Store(plain(address), intrinsic_value(scope.arithmetic, intrinsic, arguments, build.held)))
            result = plain(address)
        else:
            absence = f"{name.name} is no array, and no routine of this deck or of the library"
            scope.warn("missing-routine", f"{absence}; the job will stop if it is called", name.at)
            arity, result = 0, build.service("fault", absence)
        build.leave(code.Return(result))
        routine = self.program.new_routine(name.name, (Kind.WORD,) * arity, None)
        routine.procedure, routine.entry = build.procedure, build.procedure.blocks[0]
        return routine

    def _take_from_stock(self, build: Builder, kind: Kind) -> None:
        next_value, end = Cell(self.program.stock_cells), Cell(self.program.stock_cells + 1)
        with build.only_if(native("<", next_value, end)):
            address = build.held(next_value)
            build.add(code.Set(next_value, native("+", address, self.machine.storage.sizes[kind])))
            build.leave(code.Return(address))

    def _refuse_more(self, build: Builder, arity: int, name: str) -> None:
        """A list of arguments begins with their number."""
        count = Cell(self.program.new_cells(*[0] * code.REFERENCE_CELLS))
        build.add(code.CopyReference(count.number, build.procedure.arguments))
        with build.only_if(native("<", arity, count)):
            build.fault(
                f"{name} takes {arity} arguments when it is itself an argument, and this call gives {{}}", count
            )

    def _argument(self, build: Builder, number: int, kind: Kind, name: str) -> Value:
        cells = self.program.new_cells(*[0] * code.REFERENCE_CELLS)
        build.add(code.CopyReference(cells, native("+", build.procedure.arguments, 1 + number * code.REFERENCE_CELLS)))
        address, low, high = (Cell(cells + part) for part in (code.ADDRESS, code.LOW, code.HIGH))
        self.program.sites.append(Site(f"{name}'s argument", 0, writing=False))
        return code.Load(kind, code.Within(address, 1, low, high, address, len(self.program.sites) - 1))

    def overlay_call(self, call: Name, expressions: Expressions) -> Value | None:
        """CALL OVERLAY(file, primary, secondary, recall), if that is what this is."""
        build, arguments = expressions.scope.build, call.arguments or ()
        if call.name != "OVERLAY" or "OVERLAY" in self.routines or len(arguments) < 3:
            return None
        levels = [build.held(expressions.integer(argument)) for argument in arguments[1:3]]
        recall = build.held(expressions.word(arguments[3])) if arguments[3:] else plain(0)
        programs = {level: routine.number for level, routine in self.routines.get("", {}).items() if level != _ROOT}
        return build.call(build.service("overlay", programs, *levels, recall), 0)


def _levels(overlay: Overlay) -> tuple[Overlay, ...]:
    """Those that are in storage with it, from the root up."""
    return _ROOT, Overlay(overlay.primary), overlay
