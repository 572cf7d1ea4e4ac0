"""A noted expression as a function from the note's words to the expression's shadow.

A number's shadow is a `Number`, and a complex one's a pair of them. Anything else has None, or else is `Parted`.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from decimal import Decimal, getcontext
from typing import Any, NamedTuple

from fortran_batch.diagnostics import Place
from fortran_batch.fortran.typed import code
from fortran_batch.fortran.watch import wide
from fortran_batch.fortran.watch.losses import Gauge, Loss, Number, Way, sampler
from fortran_batch.fortran.watch.notes import Seen, Step
from fortran_batch.fortran.watch.watcher import Follower
from fortran_batch.machines.machine import Machine
from fortran_batch.machines.storage import PARTS, Kind

NUMBERS = (Kind.INTEGER, Kind.REAL, Kind.DOUBLE)
_NATIVE = {"+": operator.add, "-": operator.sub, "*": operator.mul, "&": operator.and_, "|": operator.or_}
_NATIVE |= {"^": operator.xor, "<": operator.lt, "<=": operator.le, "==": operator.eq, "!=": operator.ne}
# These cannot make a relative error larger.
_HARMLESS = ("multiply", "divide", "negate", "abs", "sign", "max", "min", "sqrt", "shorten")
# The operand whose sign counts even if it is zero; and the complex functions for which the imaginary part's does.
_DECIDING_SIGN = {"sign": 1, "atan2": 0}
_CUT = ("log", "sqrt", "power")
# A cancellation of more digits than this is always examined.
_SLIGHT = 3
# A term of a sum is as good as lost if the shadow keeps fewer of its digits than this.
_KEPT_DIGITS = 16


class Parted(NamedTuple):
    """A test that the true values would have decided otherwise, or None if they are not known."""

    true: int | None


class _LowPart(NamedTuple):
    """The shadow of a double's second word. It stands for itself, since the first word's has the whole true value."""

    true: Decimal
    loss: None = None


class Evaluator:
    """`found` is told of each place where the machine's path may not be the true one, and why."""

    def __init__(self, machine: Machine, found: Callable[[Place, str], None]):
        self.machine = machine
        self.found = found
        self.gauges = {kind: Gauge(machine, kind) for kind in NUMBERS}
        # By address: the words that were stored, their kind, and their shadow. It lapses when other words lie there.
        self.stored: dict[int, tuple[list[int], Kind, Any]] = {}
        self.temporaries: dict[tuple[int, int], Any] = {}
        # Where an integer overflowed and the job then tested it, as one does that counts on the overflow.
        self.meant_overflows: set[Place] = set()
        # If the shadow has both lost a term in a sum and cancelled deeply, it may share the machine's mistake.
        self.has_absorbed = self.has_cancelled = False
        # Such a term is then made just large enough to be kept, so that it shows in any result that depends on it.
        self.magnifies_lost_terms = False

    def function(self, seen: Seen, step: Step) -> Follower:
        node = seen.node
        if not seen.is_followed:
            return self.as_held(node.kind, seen.words)
        match node:
            case code.Constant():
                shadow = self.constant(node, step.place)
                return lambda _: shadow
            case code.Temporary(_, number):
                temporaries, key = self.temporaries, (step.procedure, number)
                return lambda _: temporaries[key]
            case code.Load(kind) if kind in PARTS:
                size = self.machine.storage.sizes[PARTS[kind]]
                real, imaginary = (self.load(PARTS[kind], half, seen.address, n * size) for n, half in halves(seen))
                return lambda words: (real(words), imaginary(words))
            case code.Load(kind):
                return self.load(kind, seen.words, seen.address, 0)
            case code.Apply(written=written) if written:
                return self.as_written(seen, written, step)
        operands = [self.function(operand, step) for operand in seen.operands]
        first = seen.operands[0].node.kind
        match node:
            case code.Apply(_, name) if name in wide.TESTS:
                return self.test(seen, name, operands, step.place)
            case code.Apply(_, name):
                return self.operation(seen, name.removeprefix("held_").partition("_of_")[0], operands, step.place)
            case code.Join(kind) if PARTS.get(kind) is first:
                return lambda words: (operands[0](words), operands[1](words))
            case code.Part(kind, _, word) if PARTS.get(first) is kind:
                return lambda words: operands[0](words)[bool(word)]
            # FORTRAN II keeps a double as two reals.
            case code.Part(Kind.REAL) if first is Kind.DOUBLE:
                held = self.gauges[Kind.REAL].held
                return (lambda words: _LowPart(held(words[seen.words]))) if is_low_part(seen) else operands[0]
            case code.Join(Kind.DOUBLE) if first is Kind.REAL and len(operands) == 2:
                return lambda words: _joined(operands[0](words), operands[1](words))
            case code.Native(kind, sign) if kind in (Kind.PLAIN, Kind.LOGICAL, Kind.BYTE) and sign in _NATIVE:
                return _native(_NATIVE[sign], seen, *operands)
            case code.Join(Kind.LOGICAL) if first is Kind.BYTE:
                return operands[0]
        return self.as_held(node.kind, seen.words)

    def as_held(self, kind: Kind, at: slice) -> Follower:
        """The machine's value is taken to be the true one."""
        if kind in PARTS:
            middle = (at.start + at.stop) // 2
            parts = [self.as_held(PARTS[kind], half) for half in (slice(at.start, middle), slice(middle, at.stop))]
            return lambda words: (parts[0](words), parts[1](words))
        held = self.gauges[kind].held if kind in NUMBERS else None
        return lambda words: held and (held(words[at]), None)

    def constant(self, node: code.Constant, place: Place) -> Any:
        gauge, count = self.gauges[PARTS.get(node.kind, node.kind)], len(node.words) // len(node.meant)
        parts = [
            gauge.examined(+Decimal(meant), node.words[n * count : (n + 1) * count], (), "short constant", place, "")
            for n, meant in enumerate(node.meant)
        ]
        return tuple(parts) if node.kind in PARTS else parts[0]

    def load(self, kind: Kind, at: slice, address: int, offset: int) -> Follower:
        stored, as_held, meant = self.stored, self.as_held(kind, at), self.meant_overflows
        otherwise = {Kind.REAL: self.part_of_double, Kind.DOUBLE: self.double_of_parts}.get(kind)

        def load(words: list[int]) -> Any:
            known = stored.get(words[address] + offset)
            if known and known[0] == words[at] and known[1] is kind:
                return known[2]
            return (otherwise and otherwise(words[address] + offset, words[at])) or as_held(words)

        def load_integer(words: list[int]) -> Any:
            number = load(words)
            return as_held(words) if number[1] and number[1].place in meant else number

        return load_integer if kind is Kind.INTEGER else load

    def part_of_double(self, address: int, words: list[int]) -> Any:
        """The shadow of a real that lies where a double was stored, as when one is passed for the other."""
        storage = self.machine.storage
        for start in (0, storage.sizes[Kind.REAL]):
            if (known := self.stored.get(address - start)) and known[1] is Kind.DOUBLE:
                whole, part = storage.from_words(known[0], Kind.DOUBLE), storage.from_words(words, Kind.REAL)
                if whole.startswith(part, start):
                    return _LowPart(self.gauges[Kind.REAL].held(words)) if start else known[2]
        return None

    def double_of_parts(self, address: int, words: list[int]) -> Any:
        """The other way about, as when a D card takes a function's value."""
        storage = self.machine.storage
        high, low = self.stored.get(address), self.stored.get(address + storage.sizes[Kind.REAL])
        if not high or high[1] is not Kind.REAL:
            return None
        if not (low and isinstance(low[2], _LowPart)):
            return high[2] if self.gauges[Kind.REAL].held(high[0]) == self.gauges[Kind.DOUBLE].held(words) else None
        image = b"".join(storage.from_words(part[0], Kind.REAL) for part in (high, low))
        return high[2] if image == storage.from_words(words, Kind.DOUBLE) else None

    def operation(self, seen: Seen, name: str, operands: list[Follower], place: Place) -> Follower:
        kind, takes = seen.node.kind, seen.operands[0].node.kind
        if name == "integer_power":
            exponent = seen.operands[1].words.start
            operands[1] = lambda words: (Decimal(words[exponent]), None)
        if takes in PARTS:
            return self.complex(seen, name, operands, place)
        if kind is Kind.INTEGER:
            return self.integer(seen, name, operands, place)
        if name == "float":
            return self.floated(seen, operands[0], place)
        if name in ("add", "subtract"):
            return self.sum(kind, seen.words, name, operands[0], operands[1], place)
        function, gauge, at = wide.REAL[name], self.gauges[kind], seen.words
        examined, safe = gauge.examined, gauge.safe_power * (name in _HARMLESS)
        is_due = sampler()
        way: Way = "rounding" if name in (*_HARMLESS, "widen", "power", "integer_power", "exp") else "cancellation"

        def of_two(words: list[int], first: Follower = operands[0], second: Follower = operands[-1]) -> Number:
            a, b = first(words), second(words)
            true = function(a[0], b[0])
            loss = a[1] or b[1]
            if not -safe < true.adjusted() < safe or (loss and is_due()) or not b[0]:
                return examined(true, words[at], (a, b), way, place, name)
            return true, loss

        def of_one(words: list[int], first: Follower = operands[0]) -> Number:
            true = function((a := first(words))[0])
            if not safe or (a[1] and is_due()) or true.is_nan():
                return examined(true, words[at], (a,), way, place, name)
            return true, a[1]

        def by_a_sign(words: list[int]) -> Number:
            numbers, which = [operand(words) for operand in operands], _DECIDING_SIGN[name]
            trues = [true for true, _ in numbers]
            sides = self.sides(takes, trues[which], words[seen.operands[which].words])
            results, held = (
                (function(*trues[:which], side, *trues[which + 1 :]) for side in sides),
                gauge.held(words[at]),
            )
            return examined(min(results, key=lambda true: abs(true - held)), words[at], numbers, way, place, name)

        return by_a_sign if name in _DECIDING_SIGN else of_two if operands[1:] else of_one

    def sides(self, kind: Kind, true: Decimal, words: list[int]) -> list[Decimal]:
        """A zero has no true sign. So if the machine has zero too, whichever sign it went by is right."""
        return (
            [true] if true else [wide.ZERO] if self.gauges[kind].held(words) else [wide.ZERO, wide.ZERO.copy_negate()]
        )

    def sum(self, kind: Kind, at: slice, name: str, first: Follower, second: Follower, place: Place) -> Follower:
        function, gauge = getattr(Decimal, f"__{name[:3]}__"), self.gauges[kind]
        examined, safe, noise = gauge.examined, gauge.safe_power, getcontext().prec - wide.NOISY_DIGITS
        is_due, far = sampler(), noise - _KEPT_DIGITS

        def total(words: list[int]) -> Number:
            (x, first_loss), (y, second_loss) = a, b = first(words), second(words)
            true = function(x, y)
            left, right, power = (x or y).adjusted(), (y or x).adjusted(), true.adjusted()
            gone = (left if left > right else right) - power if true else noise * bool(x)
            if not -far < left - right < far and true:
                self.has_absorbed = True
                if self.magnifies_lost_terms and true.is_finite():
                    least = wide.ONE.scaleb(max(left, right) - far)
                    true = function(x, least.copy_sign(y)) if left > right else function(least.copy_sign(x), y)
            if gone > _SLIGHT or (gone > 0 and is_due()):
                self.has_cancelled |= gone > _KEPT_DIGITS
                return examined(true if gone < noise else wide.ZERO, words[at], (a, b), "cancellation", place, name)
            if power >= safe or ((first_loss or second_loss) and is_due()):
                return examined(true, words[at], (a, b), "long sum", place, name)
            return true, first_loss if left > right else second_loss or first_loss

        return total

    def integer(self, seen: Seen, name: str, operands: list[Follower], place: Place) -> Follower:
        function, held, at = wide.INTEGER[name], self.gauges[Kind.INTEGER].held, seen.words
        limit, is_fix, meant = self.machine.integers.limit, name == "fix", self.meant_overflows
        # A result that stays in the accumulator is no word.
        is_word = not getattr(seen.node, "name", "").startswith("held_")

        def result(words: list[int]) -> Number:
            numbers = [operand(words) for operand in operands]
            true, loss = function(*[number[0] for number in numbers]), numbers[0][1] or numbers[-1][1]
            if not is_word or (not loss and not is_fix and -limit < true < limit):
                return true, loss
            if (own := held(words[at])) == true or place in meant:
                return own, None
            if is_fix:
                self.found(place, "unknown" if true.is_nan() else "integer")
            way: Way = "overflow" if abs(true) >= limit else "integer"
            return true, loss if loss and not is_fix else Loss(way, place, "integer", 0, 0, 0)

        return result

    def as_written(self, seen: Seen, written: tuple[int, ...], step: Step) -> Follower:
        """Each division drops a remainder, so I/K*J is not I*J/K."""
        factors, rest = [], seen
        for _ in written[1:]:
            factors.append((getattr(rest.node, "name", "").endswith("divide"), rest.operands[1]))
            rest = rest.operands[0]
        factors = [(False, rest), *reversed(factors)]
        links = [(factors[place][0], self.function(factors[place][1], step)) for place in written]
        as_worked = self.function(seen._replace(node=seen.node._replace(written=())), step)  # type: ignore[call-arg]

        def result(words: list[int]) -> Number:
            true, worked = wide.ONE, as_worked(words)
            for divides, factor in links:
                true = true // factor(words)[0] if divides else true * factor(words)[0]
            return worked if true == worked[0] else (true, Loss("integer", step.place, "reordered", 0, 0, 0))

        return result

    def floated(self, seen: Seen, operand: Follower, place: Place) -> Follower:
        """Along the machine's path: a table's index must agree with the element that it chose."""
        held = self.gauges[Kind.INTEGER].held

        def result(words: list[int]) -> Number:
            true, loss = operand(words)
            if loss and loss.way == "overflow":
                return wide.UNKNOWN, loss
            if loss and loss.operation == "reordered":
                return true, loss
            return (held(words[seen.operands[0].words]) if loss else true), None

        return result

    def complex(self, seen: Seen, name: str, operands: list[Follower], place: Place) -> Follower:
        kind = PARTS[seen.operands[0].node.kind]
        if name in ("add", "subtract"):
            # Each operand is worked out once, or else a nest of sums would double its work at every level.
            both: list[Any] = []
            real, imaginary = (
                self.sum(kind, half, name, _part(both, 0, n), _part(both, 1, n), place) for n, half in halves(seen)
            )

            def total(words: list[int]) -> Any:
                both[:] = operands[0](words), operands[1](words)
                return real(words), imaginary(words)

            return total
        examined, whole = self.gauges[kind].examined, name == "integer_power"

        def result(words: list[int]) -> Any:
            pairs = [operand(words) for operand in operands]
            exponent = [pairs.pop()[0]] if whole else []
            parts, trues = [part for pair in pairs for part in pair], [(pair[0][0], pair[1][0]) for pair in pairs]
            if name == "abs":
                return examined(wide.magnitude(trues[0]), words[seen.words], parts, "rounding", place, name)
            (x, y), held = trues[0], self.gauges[kind].held
            sides = self.sides(kind, y, words[halves(seen.operands[0])[1][1]]) if name in _CUT else [y]
            results = [wide.COMPLEX[name]((x, side), *trues[1:], *exponent) for side in sides]
            true = min(
                results, key=lambda z: sum(abs(z[n] - held(words[half])) for n, half in halves(seen) if sides[1:])
            )
            # One part may be all that cancelling left, beside the other.
            size = abs(true[0]) + abs(true[1])
            beside = [(size, loss) for _, loss in parts]
            return tuple(
                examined(wide.without_noise(true[n], size), words[half], beside, "cancellation", place, name)
                for n, half in halves(seen)
            )

        return result

    def test(self, seen: Seen, name: str, operands: list[Follower], place: Place) -> Follower:
        decide, kind, outcome = wide.TESTS[name], seen.operands[0].node.kind, seen.words.start
        as_held = [self.as_held(kind, operand.words) for operand in seen.operands]

        def decided(shadows: list[Any]) -> int | None:
            sides = [[part[0] for part in shadow] if kind in PARTS else [shadow[0]] for shadow in shadows]
            gaps = map(wide.difference, *sides) if sides[1:] else sides[0]
            gap = sum(map(abs, gaps), wide.ZERO) if kind in PARTS else next(iter(gaps))
            return None if gap.is_nan() else decide(gap)

        def of_reals(words: list[int]) -> Parted | None:
            true = decided([operand(words) for operand in operands])
            # A minus zero may have decided it, which is no fault of rounding.
            is_same = true == words[outcome] or true == decided([operand(words) for operand in as_held])
            return None if is_same else Parted(true)

        def of_integers(words: list[int]) -> None:
            for operand in operands:
                if (loss := operand(words)[1]) and loss.way == "overflow":
                    self.meant_overflows.add(loss.place)
                    self.found(loss.place, "overflow")

        return of_integers if kind is Kind.INTEGER else of_reals


def halves(seen: Seen) -> list[tuple[int, slice]]:
    middle = (seen.words.start + seen.words.stop) // 2
    return [(0, slice(seen.words.start, middle)), (1, slice(middle, seen.words.stop))]


def is_low_part(seen: Seen) -> bool:
    node = seen.node
    return isinstance(node, code.Part) and node.whole.kind is Kind.DOUBLE and node.first > 0


def _joined(high: Number, low: Number) -> Number:
    return high if isinstance(low, _LowPart) else (high[0] + low[0], high[1])


def _part(pairs: list[Any], which: int, number: int) -> Follower:
    return lambda _: pairs[which][number]


def _native(function: Callable[[int, int], int], seen: Seen, first: Follower, second: Follower) -> Follower:
    def result(words: list[int]) -> Parted | None:
        shadows = first(words), second(words)
        if Parted not in map(type, shadows):
            return None
        a, b = (
            shadow.true if isinstance(shadow, Parted) else words[operand.words.start]
            for shadow, operand in zip(shadows, seen.operands, strict=True)
        )
        true = None if a is None or b is None else function(a, b)
        return None if true == words[seen.words.start] else Parted(true)

    return result
