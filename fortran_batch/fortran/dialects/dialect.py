"""Everything in which one compiler differs from another. The defaults are the FORTRAN 66 standard's."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

from fortran_batch.fortran.dialects.ordering import Order
from fortran_batch.machines.storage import Kind

# The products that make a power. Each is of two earlier results, numbered from 1; 0 is the base.
Products: TypeAlias = Sequence[tuple[int, int]]


class Language(NamedTuple):
    """What a source means, on whichever machine it is run."""

    # A name of four letters or more that ends in F is a function's, and an integer's only if it begins with X.
    functions_end_in_f: bool = False
    # The members of COMMON that are in an EQUIVALENCE come first.
    equivalence_reorders_common: bool = False
    # An ENTRY with no list takes its routine's own arguments, and in a function gives the function's own value.
    entry_shares_header: bool = False
    # A READ that meets the end of a file goes on quietly, and the program asks afterwards.
    asks_for_end_of_file: bool = False
    # A number is true if it is not zero.
    numbers_are_truths: bool = False
    # DATA with more names than values, or more values than names, draws only a warning.
    forgives_uneven_data: bool = False
    # How text is dealt out to words on a machine whose words hold any amount of it.
    characters_a_word: int = 6


class Loops(NamedTuple):
    # The count is kept in an index register of so many bits, without sign. 0: in the variable itself.
    register_bits: int = 0
    # With a register: a jump out of the loop makes it keep the variable up to date, as a use of its value does.
    jump_out_stores: bool = False
    # When the loop is done, the variable is one step past the limit.
    passes_limit: bool = True
    # It is so at least for a loop that has a jump out, after which a program may ask whether its search failed.
    search_passes_limit: bool = False
    # A step that turns out negative counts down.
    counts_down: bool = True
    # A change to the limit or the step inside the loop takes effect.
    rereads_parameters: bool = False


def no_products(exponent: int, kind: Kind, options: Sequence[str]) -> Products | None:
    return None


class Code(NamedTuple):
    """The code that the compiler made, which goes with its machine."""

    order: type[Order] = Order
    # X**n for a constant n, where that was worked in line.
    inline_power: Callable[[int, Kind, Sequence[str]], Products | None] = no_products
    loops: Loops = Loops()
    # A real constant of so many digits is a double. 0: only a D makes it one.
    double_digits: int = 0
    # In an assignment that has a double on either side, or any operation on one, every real operation is in double.
    promotes_reals: bool = False
    # An IF stops working out its .AND. or .OR. as soon as the answer is known.
    short_circuits: bool = False
    computed_go_to_falls_through: bool = True
    # An argument that is no array is copied in, and back again.
    copies_arguments: bool = False
    # A routine that stores into a constant argument changes that constant for the rest of its caller.
    shares_constants: bool = False
    # AND, OR and COMPL of a real give a real, rather than a word of no type.
    bit_functions_are_real: bool = False
    # A READ takes its ERR= exit for an illegal character, even where the library would have gone on.
    bad_data_is_error: bool = True
    # A READ that meets the end of a file returns even in a program that never asks, and the next READ ends the job.
    returns_at_end_of_file: bool = False
    # Which of the machine's optional operations it uses.
    options: tuple[str, ...] = ()


class Dialect(NamedTuple):
    title: str
    # Those that it ran on, its own first.
    machines: tuple[str, ...]
    language: Language = Language()
    code: Code = Code()
    # Its rules were found by running it.
    is_recorded: bool = False
