"""Where things lie in a module's memory, and the forms in which compiled code and Python leave them for each other.

From the bottom: the control words, the input queue, the stock of cards, the log, word code's tables, the cells, a flag
for each checked site, and storage. Storage lies backwards, from the top down, so that WebAssembly's little-endian loads
see big-endian words, and an image is its bytes reversed.
"""

from __future__ import annotations

from typing import NamedTuple

from fortran_batch.fortran.typed.program import SLACK, Program

# The control words, each of eight bytes, by number.
REQUEST, CARD, ANSWER, QUEUE_END, LOG_END, OPERANDS = range(6)
# What compiled code asks of Python. The program's own services follow these.
TICK, FLUSH, QUEUE_IS_FULL, IN_PYTHON, FIRST_SERVICE = range(5)

# A READ's items wait here to be filled, three words each: the item's number, its address and how many elements.
QUEUE, QUEUE_ENTRY = 256, 24
QUEUE_LIMIT = QUEUE + 4096 * QUEUE_ENTRY

# The coming cards, converted for the READ that was obeyed last, which takes them without asking Python. First come
# words, by number: the next card's place and the last one's end; and where the queue must end, a cell, and the unit
# that it must hold. Then five words a field: its entry in the queue, the item and the count that must be there, how
# far the element ends from the item's address, and its size. A zero follows, and then the cards.
STOCK_NEXT, STOCK_END, STOCK_QUEUE_END, STOCK_CELL, STOCK_UNIT, STOCK_FIELDS = (QUEUE_LIMIT // 8 + n for n in range(6))
STOCK_FIELD = 40

# Output and warnings wait in the log, in order, so that Python can deal with many at once. An entry is four words:
# a tag, which is an event, a number above that and the card's place above that; and three that depend on the event.
LOG, LOG_ENTRY, ENTRY_WORDS = 1 << 17, 32, 3
LOG_LIMIT = LOG + 65_536 * LOG_ENTRY
NUMBER_SHIFT, PLACE_SHIFT = 8, 32
# Of an item, with the element's address and the first sixteen bytes there.
ELEMENT = 0
# Of a transfer, with its unit; and its end.
BEGIN, END = 1, 2
# Of a trouble, with its words.
SIGNAL = 3
# Of a site, with the address's distance from its array's start. The second kind lands in other COMMON.
OUTSIDE, BEYOND_COMMON = 4, 5
# Of a note, with the next three of its words.
NOTE = 6

TABLES = LOG_LIMIT
CELLS = TABLES + (1 << 18)
# Each argument and value of a routine that Python calls many times lies in a slot of this size.
SLOT = 16
PAGE = 1 << 16


class Extent(NamedTuple):
    flags: int
    # Where each routine starts within its procedure, four bytes each.
    entries: int
    # The byte at address a of storage is at top - 1 - a.
    top: int

    @classmethod
    def of(cls, program: Program) -> Extent:
        flags = CELLS + 8 * len(program.cells)
        entries = flags + len(program.sites)
        top = entries + 4 * (len(program.routines) + 1) + SLACK + program.size
        return cls(flags, entries, top + -top % SLOT)
