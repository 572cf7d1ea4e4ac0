"""Remembers which card last set each variable, and from what."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

from fortran_batch.diagnostics import Place
from fortran_batch.fortran.typed import code
from fortran_batch.fortran.watch.notes import Seen, Step
from fortran_batch.fortran.watch.watcher import Follower, Watcher
from fortran_batch.machines.storage import PARTS, Kind


class Setting(NamedTuple):
    """How a variable came by its value."""

    place: Place
    # The data card that a READ took it from.
    card: Place | None = None
    # What the statement used. Each step back is cut one shorter, or a loop's history would fill memory.
    uses: tuple[Use, ...] = ()
    is_first_value: bool = False
    # What the statement called it.
    name: str = ""


class Use(NamedTuple):
    """A variable at some moment. One with no name is an expression, and one with no setting was never set."""

    name: str
    kind: Kind
    words: list[int]
    setting: Setting | None


class History(Watcher):
    """Each element that is written keeps a `Setting` or None."""

    def __init__(self, last_line: int, depth: int):
        super().__init__(last_line)
        self.depth = depth

    def begin(self) -> None:
        self.storage = self.runtime.storage
        self.settings: dict[int, Setting] = {}
        self.temporaries: dict[tuple[int, int], list[Use]] = {}

    def setting(self, address: int) -> Setting | None:
        if address not in self.settings:
            for image in self.runtime.program.images:
                if image.address <= address < image.address + len(image.data) * image.repeats:
                    self.settings[address] = Setting(image.place or Place(""), is_first_value=True)
        return self.settings.get(address)

    def follower(self, step: Step) -> Follower:
        assert step.value
        sources, kind = list(self._sources(step.value, step.procedure)), step.value.node.kind
        offsets = range(0, self.storage.sizes[kind], self.storage.sizes[PARTS.get(kind, kind)])

        def uses(words: list[int]) -> list[Use]:
            return [use for source in sources for use in source(words)]

        def store(words: list[int]) -> None:
            setting = Setting(
                step.place, None, _shortened(uses(words), self.depth), name=getattr(step.action, "name", "")
            )
            for offset in offsets:
                self.settings[words[step.address] + offset] = setting

        def copy(words: list[int]) -> None:
            """An argument that is copied in or back has not been set anew."""
            if setting := uses(words)[0].setting:
                self.settings |= dict.fromkeys((words[step.address] + offset for offset in offsets), setting)

        match step.action:
            case code.Store(target, code.Load(_, source)) if self._is_argument(target) or self._is_argument(source):
                return copy
            case code.Store():
                return store
            case code.Set(target):
                return lambda words: self.temporaries.__setitem__((step.procedure, target.number), uses(words))
        return super().follower(step)

    def _is_argument(self, address: code.Value) -> bool:
        """Only the copying of arguments goes through sites that have no name."""
        return isinstance(address, code.Within) and not self.runtime.program.sites[address.site].name

    def _sources(self, seen: Seen, procedure: int) -> Iterator[Callable[[list[int]], list[Use]]]:
        node = seen.node
        if isinstance(node, code.Load):
            yield lambda words: [Use(node.name, node.kind, words[seen.words], self.setting(words[seen.address]))]
        elif isinstance(node, code.Temporary) and seen.is_followed:
            yield lambda _: self.temporaries[procedure, node.number]
        for operand in seen.operands:
            yield from self._sources(operand, procedure)

    def beside(self, address: int, kind: Kind, image: bytes) -> Setting | None:
        return self.setting(address)

    def changed(self, address: int, image: bytes) -> None:
        reading = self.inputs.current
        setting = Setting(self.runtime.place, reading.card if reading else None)
        self.settings |= dict.fromkeys(range(address, address + len(image), self.storage.word_size), setting)


def _shortened(uses: list[Use] | tuple[Use, ...], depth: int) -> tuple[Use, ...]:
    if not depth:
        return ()
    return tuple(
        use._replace(setting=setting._replace(uses=_shortened(setting.uses, depth - 1)))
        if (setting := use.setting) and setting.uses
        else use
        for use in uses
    )
