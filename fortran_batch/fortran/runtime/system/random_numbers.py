"""CDC's RANF. Every machine gets the 6600's sequence, as nearly as its words hold it."""

from __future__ import annotations

from math import frexp, isfinite

from fortran_batch.fortran.runtime.library import Argument, Context, Entry
from fortran_batch.fortran.runtime.state import Runtime
from fortran_batch.lazy import np
from fortran_batch.machines.storage import Kind

_MODULUS = 1 << 48
# Numbers are drawn ahead in blocks, each twice as long as the last, so that a job that often sets the seed wastes few.
_LONGEST_BLOCK = 8192


class Generator:
    def __init__(self, runtime: Runtime):
        from fortran_batch.machines.cdc6600.ranf import random_next

        self.runtime = runtime
        self.machine = machine = runtime.machine
        self.next_seed = random_next
        self.below_one = 1 - 2.0**-machine.single.bits
        # The machine that RANF was written for has operations of its own for it.
        self.own = machine.operations().usual[Kind.INTEGER]
        # For any other: the seed behind each value that RANGET has given.
        self.saved: dict[bytes, int] = {}
        self.restart(0)

    def restart(self, seed: int) -> None:
        """0 stands for the seed that a job starts with."""
        # The seeds behind the latest block of numbers. Compiled code takes all but the first from the stock.
        self.seeds = [seed]
        self._stock(b"")

    def _stock(self, images: bytes) -> None:
        program, memory = self.runtime.program, self.runtime.memory
        memory.put(program.stock.start, images)
        memory.cells[program.stock_cells] = program.stock.start
        memory.cells[program.stock_cells + 1] = program.stock.start + len(images)

    @property
    def seed(self) -> int:
        program = self.runtime.program
        taken = self.runtime.memory.cells[program.stock_cells] - program.stock.start
        return self.seeds[taken // self.machine.storage.sizes[Kind.REAL]]

    def draw(self) -> bytes:
        # Whoever watches a run must see every call.
        count = 1 if self.runtime.job.setup.watcher else min(2 * len(self.seeds), _LONGEST_BLOCK)
        first, multiplier = self.next_seed(self.seed), self.next_seed(1)
        # Products wrap at 2**64, which the modulus divides.
        seeds = np.array([first] + [multiplier] * (count - 1), np.uint64).cumprod() % np.uint64(_MODULUS)
        storage, self.seeds = self.machine.storage, seeds.tolist()
        if "random_real" in self.own:
            words = map(self.own["random_real"], self.seeds)
        else:
            values = self.machine.single.round_array(np.minimum(seeds / _MODULUS, self.below_one))
            words = map(storage.codecs[Kind.REAL].encode, values.tolist())
        size = storage.sizes[Kind.REAL]
        images = b"".join([word.to_bytes(size) for word in words])
        self._stock(images[size:])
        return images[:size]

    def set_seed(self, given: Argument) -> None:
        """The digits of a real, or an integer, made odd."""
        if (image := given.image(1, Kind.INTEGER if given.is_integer else Kind.REAL)) in self.saved:
            return self.restart(self.saved[image])
        if "random_seed" in self.own:
            return self.restart(self.own["random_seed"](int.from_bytes(image)))
        if not isfinite(size := abs(given.number())):
            raise given.runtime.fault(f"{given.description} is not finite")
        self.restart(int(size if given.is_integer else frexp(size)[0] * _MODULUS) % _MODULUS | (size > 0))

    def get_seed(self, given: Argument) -> None:
        seed, storage = self.seed, self.machine.storage
        kind = Kind.INTEGER if given.is_integer else Kind.REAL
        if "random_word" in self.own:
            image = storage.from_words([self.own["random_word"](seed)], kind)
        else:
            # The word cannot hold the seed, so it gets the leading digits, by which RANSET will know it.
            digits = seed * self.machine.integers.limit // _MODULUS
            image = storage.image(digits if given.is_integer else self.machine.single.round(seed / _MODULUS), kind)
            given.runtime.use_words(image not in self.saved)
            self.saved[image] = seed
        given.memory.put(given.span(1, kind).start, image)


def _draw(context: Context) -> bytes:
    return context.state(Generator).draw()


_SET = Entry("SEED", lambda context, seed: context.state(Generator).set_seed(seed))
_GET = Entry("SEED", lambda context, seed: context.state(Generator).get_seed(seed))

ENTRIES = {
    "RANF": Entry("", _draw, gives=Kind.REAL, keeps_stock=True),
    "RANSET": _SET,
    "RANFSET": _SET,
    "RANGET": _GET,
    "RANFGET": _GET,
}
