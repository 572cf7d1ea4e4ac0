"""Closures for arithmetic on operands that are already closures."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from fortran_batch.fortran.intrinsics import converter
from fortran_batch.fortran.places import Getter
from fortran_batch.machines.functions import Functions
from fortran_batch.machines.indicators import Trouble
from fortran_batch.machines.machine import Machine
from fortran_batch.machines.storage import Kind

_NAMES = {"+": "add", "-": "subtract", "*": "multiply", "/": "divide"}
# A longer chain becomes a loop, since each closure within another costs a level of Python's stack.
_LONGEST_NEST = 6


class Code(NamedTuple):
    get: Getter
    kind: Kind
    # Its value, if it is an integer constant.
    constant: int | None = None


def wider(a: Kind, b: Kind) -> Kind:
    return Kind.DOUBLE if Kind.DOUBLE in (a, b) else Kind.REAL if Kind.REAL in (a, b) else a


class Operations:
    def __init__(self, machine: Machine):
        self.machine = machine
        self.integers = machine.integers

    def converted(self, code: Code, kind: Kind) -> Getter:
        get, convert = code.get, converter(self.machine, code.kind, kind)
        return get if convert is None else lambda: convert(get())

    def negated(self, code: Code) -> Code:
        get = code.get
        negate = self.integers.negate if code.kind is Kind.INTEGER else self.machine.arithmetic(code.kind).negate
        return Code(lambda: negate(get()), code.kind)

    def chain(self, first: Code, links: Sequence[tuple[str, Code]], held: bool) -> Code:
        """From left to right. A `held` integer stays in the accumulator, which is longer than a word."""
        if len(links) > _LONGEST_NEST:
            return self._looped(first, links, held)
        for number, (operator, operand) in enumerate(links):
            divided_next = number + 1 < len(links) and links[number + 1][0] == "/"
            first = self.binary(operator, first, operand, divided_next or (held and number + 1 == len(links)))
        return first

    def _looped(self, first: Code, links: Sequence[tuple[str, Code]], held: bool) -> Code:
        running: list[Any] = [None]
        stages, kind = [first.get], first.kind
        for start in range(0, len(links), _LONGEST_NEST):
            end = start + _LONGEST_NEST
            stays = links[end][0] == "/" if end < len(links) else held
            stage = self.chain(Code(lambda: running[0], kind), links[start:end], stays)
            stages.append(stage.get)
            kind = stage.kind

        def run() -> Any:
            for stage in stages:
                running[0] = stage()
            return running[0]

        return Code(run, kind)

    def binary(self, operator: str, left: Code, right: Code, held: bool = False) -> Code:
        kind = wider(left.kind, right.kind)
        a, b = self.converted(left, kind), self.converted(right, kind)
        if kind is Kind.INTEGER and right.constant and operator in "+-":
            return Code(self._offset(operator, a, right.constant, held), kind)
        if kind is Kind.INTEGER:
            return Code(self._integer(operator, a, b, held), kind)
        if operator == "-":
            add = self.machine.arithmetic(kind).add
            return Code(lambda: add(a(), -b()), kind)
        operate = getattr(self.machine.arithmetic(kind), _NAMES[operator])
        return Code(lambda: operate(a(), b()), kind)

    def _offset(self, operator: str, a: Getter, constant: int, held: bool) -> Getter:
        """As in J-1, the commonest sum of all."""
        exact, high = getattr(self.integers, _NAMES[operator]), self.integers.limit
        change = constant if operator == "+" else -constant

        def offset() -> Any:
            x = a()
            return (
                x + change
                if x.__class__ is int and 0 <= x < high and 0 <= x + change < high
                else exact(x, constant, held)
            )

        return offset

    def _integer(self, operator: str, a: Getter, b: Getter, held: bool) -> Getter:
        """Python's own arithmetic serves unless the result wraps, or is a zero that needs a sign."""
        exact, high = getattr(self.integers, _NAMES[operator]), self.integers.limit
        low = -high

        def add() -> Any:
            x, y = a(), b()
            result = x + y
            return result if result and low < result < high else exact(x, y, held)

        def subtract() -> Any:
            x, y = a(), b()
            result = x - y
            if low < result < high and (result or (x.__class__ is y.__class__ is int and x >= 0)):
                return result
            return exact(x, y, held)

        def multiply() -> Any:
            x, y = a(), b()
            result = x * y
            return result if result and low < result < high else exact(x, y, held)

        def divide() -> Any:
            x, y = a(), b()
            return x // y if 0 < x < high and y > 0 else exact(x, y)

        return {"+": add, "-": subtract, "*": multiply, "/": divide}[operator]

    def inline_power(self, base: Code, product: str) -> Code:
        """`product` spells the factors: X for the base and S for its square."""
        get = base.get
        multiply: Callable[[Any, Any], Any] = (
            self.integers.multiply if base.kind is Kind.INTEGER else self.machine.arithmetic(base.kind).multiply
        )
        uses_square, later = "S" in product, [letter == "S" for letter in product[1:]]

        def power() -> Any:
            x = get()
            result = square = multiply(x, x) if uses_square else x
            for is_square in later:
                result = multiply(result, square if is_square else x)
            return result

        return Code(power, base.kind)

    def power(self, base: Code, exponent: Code) -> Code:
        kind = wider(base.kind, exponent.kind)
        x = self.converted(base, kind)
        if exponent.kind is not Kind.INTEGER:
            y, real_power = (
                self.converted(exponent, kind),
                Functions(self.machine, self.machine.arithmetic(kind)).power,
            )
            return Code(lambda: real_power(x(), y()), kind)
        n = exponent.get
        if kind is Kind.INTEGER:
            return Code(lambda: self.integers.power(x(), n()), kind)
        arithmetic = self.machine.arithmetic(kind)
        multiply, raised = arithmetic.multiply, arithmetic.power

        def power() -> Any:
            value, count = x(), n()
            if value:
                return value if count == 1 else multiply(value, value) if count == 2 else raised(value, count)
            if not count and arithmetic.zero_base_is_returned:
                arithmetic.indicators.signal(Trouble.ZERO_TO_ZERO)
            return raised(value, count)

        return Code(power, kind)
