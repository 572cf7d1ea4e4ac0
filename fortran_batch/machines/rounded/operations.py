"""A rounded machine's operations on the words of one precision."""

from __future__ import annotations

from fortran_batch.machines.arithmetic import Arithmetic
from fortran_batch.machines.ieee_functions.doubles import whole_part, wrapped_whole_part
from fortran_batch.machines.ieee_functions.library import functions_by_doubles
from fortran_batch.machines.rounded.arithmetic import Precision
from fortran_batch.machines.storage import Codec
from fortran_batch.machines.wordcode import Operation, inline
from fortran_batch.machines.wordcode.derived import complete_reals, power_from_low_bit, power_from_top_bit
from fortran_batch.machines.wordcode.nearest import nearest_functions
from fortran_batch.machines.wordcode.operations import Named
from fortran_batch.machines.wordcode.values import Packing


def real_operations(
    precision: Precision, rule: Arithmetic, codec: Codec, integers: Named, own: Named
) -> dict[str, Operation]:
    """A complete table. `own` has `is_negative` at least. `rule`, on a `Relay`, serves the rare functions."""
    in_python = nearest_functions(rule, Packing(codec))
    functions = functions_by_doubles(precision.to_double, precision.from_double, float(rule.largest), in_python)
    table = {**functions, **_arithmetic(precision), **_relations(precision), **_conversions(precision, integers), **own}
    one = codec.encode(1.0)
    power = power_from_top_bit if rule.powers_from_top_bit else power_from_low_bit
    return complete_reals({**table, "integer_power": power(one, table["multiply"], table["divide"])}, 0, one)


def _arithmetic(precision: Precision) -> Named:
    to_double, from_double, unrounded = precision

    def add(a: int, b: int) -> int:
        return int(from_double(unrounded.add(to_double(a), to_double(b))))

    def subtract(a: int, b: int) -> int:
        return int(from_double(unrounded.add(to_double(a), -to_double(b))))

    def multiply(a: int, b: int) -> int:
        return int(from_double(unrounded.multiply(to_double(a), to_double(b))))

    def divide(a: int, b: int) -> int:
        return int(from_double(unrounded.divide(to_double(a), to_double(b))))

    def negate(a: int) -> int:
        return int(from_double(-to_double(a)))

    def sqrt(a: int) -> int:
        return int(from_double(unrounded.sqrt(to_double(a))))

    return {"add": add, "subtract": subtract, "multiply": multiply, "divide": divide, "negate": negate, "sqrt": sqrt}


def _relations(precision: Precision) -> Named:
    """By value, so a word of text that is not normalised is compared as the number that it makes."""
    to_double = precision.to_double

    def compare(a: int, b: int) -> int:
        x, y = to_double(a), to_double(b)
        return int((x > y) - (x < y))

    @inline
    def test(a: int) -> int:
        x = to_double(a)
        return int((x > 0) - (x < 0))

    return {"compare": compare, "test": test}


def _conversions(precision: Precision, integers: Named) -> Named:
    to_double, from_double, _ = precision
    integer_value, integer_word = integers["value"], integers["word"]

    def from_integer(a: int) -> int:
        return int(from_double(float(integer_value(a))))

    def fix(a: int) -> int:
        return int(integer_word(wrapped_whole_part(to_double(a))))

    def trunc(a: int) -> int:
        return int(from_double(whole_part(to_double(a))))

    return {"float": from_integer, "fix": fix, "trunc": trunc}
