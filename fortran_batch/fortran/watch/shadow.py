"""Carries the true value of every number beside the machine's, along the path that the machine takes."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from decimal import Decimal
from itertools import accumulate, count
from math import isfinite
from typing import Any

from fortran_batch.diagnostics import Place
from fortran_batch.fortran.runtime import system
from fortran_batch.fortran.runtime.reading import Reading
from fortran_batch.fortran.runtime.tapes import ScratchTape
from fortran_batch.fortran.typed import code
from fortran_batch.fortran.watch import wide
from fortran_batch.fortran.watch.evaluation import NUMBERS, Evaluator, Parted, halves, is_low_part
from fortran_batch.fortran.watch.losses import Number, Way
from fortran_batch.fortran.watch.notes import Seen, Step
from fortran_batch.fortran.watch.watcher import Follower, Output, Watcher
from fortran_batch.machines.arithmetic import Arithmetic, Value
from fortran_batch.machines.storage import PARTS, Kind

_REALS = (Kind.REAL, Kind.DOUBLE)
# A statement in a loop has its result examined once in so many passes, since rounding builds up unannounced.
_PASSES_A_LOOK = 32
_EARLY_LOOKS = (4, 8, 16)
_SAME_DIGITS = 40
# The machine has strayed if it is out by one part in this many.
_STRAYED = 2
# Two shadows took one course if they differ by no more than this part of a statement's largest value.
_ONE_COURSE = 1e-9


class Shadow(Watcher):
    """Run it within `wide.wide_context`. Each element of its `outputs` keeps a kind and a `Number`, or else None."""

    def __init__(self, last_line: float, on_progress: Callable[[int], None], is_check: bool = False):
        """A check is the second run or a later one, whose results will be set beside those of the one before."""
        super().__init__(last_line, on_progress)
        self.is_check = is_check
        self.outputs: list[Output] = []
        # One for each job.
        self.evaluators: list[Evaluator] = []
        # What each statement in a loop stored, now and again: the true value, and the machine's.
        self.courses: dict[object, list[tuple[float, float]]] = {}
        # A loop that magnifies error until the machine has no digit may do the same to the shadow, only later.
        self.has_strayed = False
        # The READs that brought back reals which the job had written as text.
        self.rereadings: dict[Place, None] = {}
        # How often the path may have parted from the true one, by place and cause.
        self.partings: Counter[tuple[Place, str]] = Counter()

    def may_share_a_mistake(self) -> bool:
        """Whether it may agree with the machine only because it is too short as well."""
        return any(evaluator.has_absorbed and evaluator.has_cancelled for evaluator in self.evaluators)

    def undefined(self) -> list[Place]:
        gauges = (gauge for evaluator in self.evaluators for gauge in evaluator.gauges.values())
        return list(dict.fromkeys(place for gauge in gauges for place in gauge.undefined))

    def took_course_of(self, other: Shadow) -> bool:
        for statement, course in self.courses.items():
            largest = max((abs(value) for pair in course for value in pair if isfinite(value)), default=0)
            pairs = zip(course, other.courses.get(statement, ()), strict=False)
            if any(abs(ours - theirs) > largest * _ONE_COURSE for (ours, _), (theirs, _) in pairs):
                return False
        return True

    def parted(self, place: Place, cause: str) -> None:
        self.partings[place, cause] += 1

    def begin(self) -> None:
        runtime = self.runtime
        self.storage = runtime.storage
        self.evaluator = Evaluator(runtime.machine, self.parted)
        self.evaluator.magnifies_lost_terms = self.is_check
        self.evaluators.append(self.evaluator)
        self.stored = self.evaluator.stored
        self.decimals = _Decimals(runtime.machine.conversion, self)
        runtime.machine = runtime.machine._replace(conversion=self.decimals)  # type: ignore[arg-type]
        # The shadows in each binary record, by its tape and the position after it, and then by their offsets.
        self.recorded: dict[tuple[ScratchTape, int], dict[int, tuple[Kind, Number]]] = {}
        # Those of reals, by their images, for a library routine or another unit that brings them back.
        self.carried: dict[bytes, Number] = {}
        self.wrote_reals_as_text = False
        for address, image, repeats, constant, place in runtime.program.images:
            if constant and constant.meant:
                shadow = self.evaluator.constant(constant, place or Place())
                kind = PARTS.get(constant.kind, constant.kind)
                parts, size = shadow if constant.kind in PARTS else [shadow], self.storage.sizes[kind]
                for n in range(repeats * len(parts)):
                    self._keep(address + n * size, image[n % len(parts) * size :][:size], kind, parts[n % len(parts)])

    def _keep(self, address: int, image: bytes, kind: Kind, shadow: Number) -> None:
        self.stored[address] = list(self.storage.words(image, kind)), kind, shadow

    def follower(self, step: Step) -> Follower:
        assert step.value
        value, temporaries = self.evaluator.function(step.value, step), self.evaluator.temporaries
        match step.action:
            case code.Store():
                return self._store(step, step.value, value)
            case code.Set(target):
                return lambda words: temporaries.__setitem__((step.procedure, target.number), value(words))
            case code.Switch(targets):
                return self._switch(step.place, targets, step.value.words.start, value)
        return value

    def _store(self, step: Step, seen: Seen, value: Follower) -> Follower:
        stored, kind, at, address = self.stored, seen.node.kind, seen.words, step.address

        def store_parts(words: list[int]) -> None:
            for (n, half), part in zip(halves(seen), value(words), strict=True):
                stored[words[address] + n * self.storage.sizes[PARTS[kind]]] = words[half], PARTS[kind], part

        def copy(words: list[int]) -> None:
            """Jobs moved reals through integer arrays, so the kind goes with the words."""
            known = stored.get(words[seen.address])
            stored[words[address]] = known if known and known[0] == words[at] else (words[at], kind, value(words))

        def store(words: list[int]) -> None:
            stored[words[address]] = words[at], kind, value(words)

        name, passes = getattr(seen.node, "name", ""), count(1)
        way: Way = "long sum" if name in ("add", "subtract") else "rounding"
        course = self.courses.setdefault((len(self.evaluators), step.place.card, step.length, name), [])

        def store_real(words: list[int]) -> None:
            number = value(words)
            if not (turn := next(passes)) % _PASSES_A_LOOK or turn in _EARLY_LOOKS:
                gauge = self.evaluator.gauges[kind]
                course.append(seen_now := (float(number[0]), float(gauge.held(words[at]))))
                self.has_strayed |= abs(seen_now[0] - seen_now[1]) > abs(seen_now[0]) / _STRAYED > 0
                if not turn % _PASSES_A_LOOK and not number[1]:
                    number = gauge.examined(number[0], words[at], (), way, step.place, name)
            stored[words[address]] = words[at], kind, number

        if kind in PARTS:
            return store_parts
        is_real = kind in _REALS and not is_low_part(seen)
        return copy if isinstance(seen.node, code.Load) else store_real if is_real else store

    def _switch(self, place: Place, targets: tuple[code.Block, ...], at: int, value: Follower) -> Follower:
        def target(choice: int) -> code.Block:
            return targets[choice if 0 <= choice < len(targets) else -1]

        def switch(words: list[int]) -> None:
            if isinstance(parted := value(words), Parted):
                if parted.true is None:
                    self.parted(place, "unknown")
                elif target(parted.true) is not target(words[at]):
                    self.parted(place, "test")

        return switch

    def beside(self, address: int, kind: Kind, image: bytes) -> tuple[Kind, Number] | None:
        words, own_kind, number = self.stored.get(address, ([], Kind.WORD, None))
        is_parted = isinstance(number, Parted)
        if not (is_parted or own_kind in NUMBERS) or not self.storage.from_words(words, own_kind).startswith(image):
            return None
        if is_parted:
            for output in self.open[-1:]:
                self.parted(output.place, "unknown" if number.true is None else "logical")
            return None
        return None if number[1] and number[1].place in self.evaluator.meant_overflows else (own_kind, number)

    def wrote(self, output: Output) -> None:
        reals = [element for element in output.elements if element.kept and element.kept[0] in _REALS]
        if output.transfer.form in ("binary", "buffered"):
            self._record(output)
            for element in reals:
                self._carry(element.image, element.kept[1])
        elif output.lines:
            self.outputs.append(output)
        else:
            self.wrote_reals_as_text |= bool(reals)

    def _record(self, output: Output) -> None:
        units = self.inputs.units
        numbered = units.numbered_files.get(output.unit) if output.transfer.is_direct else None
        if not isinstance(tape := numbered or units.tapes.get(output.unit), ScratchTape):
            return
        *offsets, length = accumulate((len(element.image) for element in output.elements), initial=0)
        size = (tape.is_direct and tape.record_size) or length or 1
        first = tape.position - max(0, length - 1) // size
        for position in range(first, tape.position + 1):
            self.recorded[tape, position] = {}
        for offset, element in zip(offsets, output.elements, strict=True):
            if element.kept:
                self.recorded[tape, first + offset // size][offset % size] = element.kept

    def _read_back(self, address: int, image: bytes, reading: Reading) -> bool:
        """Whether this came from a binary record that a WRITE of this job made."""
        if not isinstance(tape := reading.tape, ScratchTape) or reading.transfer.form not in ("binary", "buffered"):
            return False
        shadows, record = self.recorded.get((tape, tape.position)), tape.records[tape.position - 1 : tape.position]
        if shadows is None or not record or not isinstance(record[0], bytes):
            return False
        used = getattr(reading, "used", 0)
        for offset in range(0, len(image), self.storage.word_size):
            self.stored.pop(address + offset, None)
            if kept := shadows.get(used + offset):
                size = self.storage.sizes[kept[0]]
                if len(piece := record[0][used + offset : used + offset + size]) == size:
                    self._keep(address + offset, piece, *kept)
        return True

    def copied(self, address: int, size: int) -> None:
        for start in range(address, address + size if self.routines else 0, self.storage.word_size):
            if (known := self.stored.get(start)) and known[1] in _REALS:
                self._carry(self.storage.from_words(known[0], known[1]), known[2])

    def _carry(self, image: bytes, number: Number) -> None:
        """An image that stood for two different true values stands for neither."""
        true, earlier = number[0], self.carried.get(image, number)[0]
        self.carried[image] = number if abs(true - earlier) <= abs(true).scaleb(-_SAME_DIGITS) else (wide.UNKNOWN, None)

    def changed(self, address: int, image: bytes) -> None:
        if (reading := self.inputs.current) and self._read_back(address, image, reading):
            return
        # What a fit returns has a verdict of its own, and a real that went through text has lost its shadow.
        is_computed = any(routine not in system.ENTRIES for routine in self.routines)
        is_text = bool(reading and reading.card)
        is_reread = is_text and reading and (reading.transfer.in_storage or isinstance(reading.tape, ScratchTape))
        is_lost = is_computed or (is_reread and self.wrote_reals_as_text)
        if is_lost and not is_computed:
            self.rereadings[self.runtime.place] = None
        known = self.decimals.latest if is_text else self.carried
        for offset in range(0, len(image), self.storage.word_size):
            self.stored.pop(address + offset, None)
            for kind in reversed(_REALS):
                piece = image[offset : offset + self.storage.sizes[kind]]
                if len(piece) == self.storage.sizes[kind] and (is_computed or piece in known):
                    self._keep(address + offset, piece, kind, (wide.UNKNOWN, None) if is_lost else known[piece])
                    break


class _Decimals:
    """Stands in for the machine's conversion, to learn the decimals that a READ's values came from."""

    def __init__(self, conversion: Any, shadow: Shadow):
        self.conversion = conversion
        self.shadow = shadow
        self.latest: dict[bytes, Number] = {}

    def __getattr__(self, name: str) -> Any:
        return getattr(self.conversion, name)

    def read(self, digits: str, power: int, arithmetic: Arithmetic) -> Value:
        value: Value = self.conversion.read(digits, power, arithmetic)
        machine, true = self.shadow.runtime.machine, Decimal(digits).scaleb(power)
        # On some machines the two kinds have one arithmetic.
        for kind in (kind for kind in _REALS if machine.arithmetic(kind) is arithmetic):
            for held, meant in ((arithmetic.negate(value), true.copy_negate()), (value, true)):
                self.latest[machine.storage.image(held, kind)] = meant, None
        return value
