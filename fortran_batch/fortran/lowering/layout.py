"""Where each name lies in storage: COMMON, EQUIVALENCE, and the giving out of the rest."""

from __future__ import annotations

from fortran_batch.diagnostics import JobEnded, Place
from fortran_batch.fortran.lowering.symbols import Symbol, Symbols, element_number, integer_constant
from fortran_batch.fortran.syntax import tree
from fortran_batch.fortran.syntax.lexer import SourceError
from fortran_batch.fortran.typed.code import Constant
from fortran_batch.fortran.typed.program import Image, Program
from fortran_batch.machines.storage import SHORT_BYTES

# What WebAssembly can address, less room for our own use.
_MOST_BYTES = 3 << 30


def over_storage_limit(words: int, place: Place) -> JobEnded:
    message = f"the job passed its storage limit of {words:,} words; raise it with --storage-limit"
    return JobEnded(message, place, code="limit")


class Allocator:
    def __init__(self, program: Program, most_words: int):
        self.program = program
        self.most_words = most_words
        self.words_used = 0

    def reserve(self, size: int) -> range:
        """Storage of ours, which is not held against the job's limit."""
        start, word = self.program.size, self.program.storage.word_size
        self.program.size += size + -size % word
        return range(start, start + size)

    def allocate(self, size: int, place: Place) -> range:
        self.words_used += -(-size // self.program.storage.word_size)
        if self.words_used > self.most_words:
            raise over_storage_limit(self.most_words, place)
        if self.program.size + size > _MOST_BYTES:
            raise JobEnded(f"a job may have at most {_MOST_BYTES >> 30} GiB of storage", place, code="limit")
        self.program.variables.append(self.reserve(size))
        return self.program.variables[-1]

    def holding(self, constant: Constant) -> range:
        image = self.program.storage.from_words(constant.words, constant.kind)
        block = self.reserve(len(image))
        self.program.images.append(Image(block.start, image, 1, constant))
        return block


class Layout:
    """One unit's."""

    def __init__(self, symbols: Symbols, allocator: Allocator, equivalence_reorders_common: bool):
        self.symbols = symbols
        self.allocator = allocator
        self.sizes = allocator.program.storage.sizes
        self.reorders = equivalence_reorders_common
        self.equivalenced: list[Symbol] = []
        # Each COMMON block's members, with their offsets.
        self.offsets: dict[str, dict[Symbol, int]] = {}
        symbols.each(tree.Equivalence, self._equivalence)
        if symbols.unit.header.word == "FUNCTION":
            # The names of a function and its entries share one place.
            with symbols.reading(symbols.unit.first):
                self._join([(symbols[entry.name], 0, 0) for _, entry in symbols.unit.entries()])
        for block, members in symbols.commons.items():
            with symbols.reading(members[0].statement):
                self._arrange_common(block)

    def size(self, symbol: Symbol) -> int:
        return symbol.elements * self.sizes[symbol.kind] * (1 + symbol.is_paired)

    def _equivalence(self, equivalence: tree.Equivalence) -> None:
        members = []
        for name in equivalence.names:
            symbol = self.symbols[name.name]
            if symbol.is_dummy:
                raise SourceError(f"the dummy argument {name.name} cannot be in an EQUIVALENCE", name.at)
            subscripts = [integer_constant(subscript) for subscript in name.arguments or ()]
            members.append((symbol, element_number(symbol, subscripts, name.at) * self.sizes[symbol.kind], name.at))
        self._join(members)
        self._note_short([symbol for symbol, _, _ in members], members[0][2])
        self.equivalenced += [symbol for symbol, _, _ in members]

    def _note_short(self, symbols: list[Symbol], at: int) -> None:
        """That was how a program took a word apart, which needs a machine whose bytes have addresses."""
        for symbol in symbols:
            is_widened = self.sizes[symbol.kind] > SHORT_BYTES.get(symbol.kind, self.sizes[symbol.kind])
            if is_widened and (other := next((each for each in symbols if each.kind is not symbol.kind), None)):
                fault = (
                    f"{symbol.kind.value} takes a whole word on this machine, so {symbol.name} cannot reach the bytes"
                )
                return self.symbols.warn("short-equivalence", f"{fault} of {other.name}; try --machine ibm370", at)

    def _join(self, members: list[tuple[Symbol, int, int]]) -> None:
        """Each symbol with the offset in it of the byte that they share, and where it is written."""
        joined: dict[Symbol, int] = {}
        for symbol, offset, at in members:
            _merge(joined, symbol, -offset, at)
        for symbol in joined:
            symbol.group = joined

    def _arrange_common(self, block: str) -> None:
        members = self.symbols.commons[block]
        # Only FORTRAN II let two members share their words, so a unit that has such a pair is laid out its way.
        shared = any(sum(other.common == block for other in symbol.group) > 1 for symbol in members)
        try:
            offsets = self._offsets(members, self.reorders)
        except SourceError:
            if not shared:
                raise
            offsets = self._offsets(members, reorders=True)
        if min(offsets.values()) < 0 or any(symbol.common not in (None, block) for symbol in offsets):
            raise SourceError("an EQUIVALENCE reaches before the start of this COMMON block, or into another")
        self.offsets[block] = offsets

    def _offsets(self, members: list[Symbol], reorders: bool) -> dict[Symbol, int]:
        offsets: dict[Symbol, int] = {}
        end, common = 0, members[0].common
        # Those that are in an EQUIVALENCE come first, each with room for its whole group.
        for symbol in self.equivalenced if reorders else ():
            if symbol.common == common and symbol not in offsets:
                _merge(offsets, symbol, end + symbol.group[symbol] - min(symbol.group.values()), 0)
                end = max(offset + self.size(other) for other, offset in offsets.items())
        for symbol in members:
            if not (reorders and symbol in offsets):
                _merge(offsets, symbol, end, 0)
                end += self.size(symbol)
        return offsets

    def common_size(self, block: str) -> int:
        return max(offset + self.size(symbol) for symbol, offset in self.offsets[block].items())

    def place_common(self, block: str, storage: range) -> None:
        for symbol, offset in self.offsets[block].items():
            symbol.block, symbol.address = storage, storage.start + offset

    def place_arrays(self) -> range:
        """End to end as they were declared, which programs relied on to clear or read several at once."""
        start, symbols = self.allocator.program.size, self.symbols
        for _, part in symbols.unit.body:
            if isinstance(part, tree.Declaration) and part.name.arguments and not symbols[part.name.name].is_dummy:
                self.address(symbols[part.name.name])
        return range(start, self.allocator.program.size)

    def address(self, symbol: Symbol) -> int:
        """Of a name that has storage of its own, which it is given on first use."""
        if symbol.address is None:
            group = symbol.group or {symbol: 0}
            first = min(group.values())
            size = max(offset + self.size(member) for member, offset in group.items()) - first
            block = self.allocator.allocate(size, symbol.statement.cards[0])
            for member, offset in group.items():
                member.block, member.address = block, block.start + offset - first
        assert symbol.address is not None
        return symbol.address


def _merge(offsets: dict[Symbol, int], symbol: Symbol, offset: int, at: int) -> None:
    """Put a symbol at an offset, and its group round it."""
    group = symbol.group or {symbol: 0}
    for member, own in group.items():
        if offsets.setdefault(member, offset + own - group[symbol]) != offset + own - group[symbol]:
            raise SourceError(f"EQUIVALENCE puts {member.name} in two places", at)
