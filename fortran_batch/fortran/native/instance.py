"""A compiled module in wasmtime's sandbox: its memory, the way in, and the one way out to Python."""

from __future__ import annotations

import ctypes
import os
import re
import signal
import sys
import threading
import weakref
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

import wasmtime

from fortran_batch.fortran.native import memory_map as at

_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGALRM") if hasattr(signal, name)]
_NO_MEMORY = re.compile("mmap|allocat|out of memory|os error", re.IGNORECASE)
# The processes in which the compiler has started its threads. They do not survive a fork, so a child must do without.
_threaded: set[int] = set()


class Trapped(Exception):
    """The sandbox stopped the code. No guard of ours should leave that to it."""


class _Unwinding(Exception):
    pass


@cache
def _engine(parallel: bool) -> wasmtime.Engine:
    config = wasmtime.Config()
    config.wasm_wide_arithmetic = True
    config.parallel_compilation = parallel
    config.native_unwind_info = sys.platform == "win32"
    if sys.platform != "win32":
        import resource

        # Where addresses are rationed, bounds are checked by code rather than by reserving 4 GiB.
        if resource.getrlimit(resource.RLIMIT_AS)[0] != resource.RLIM_INFINITY:
            config.memory_reservation = config.memory_reservation_for_growth = config.memory_guard_size = 0
    return wasmtime.Engine(config)


class Instance:
    def __init__(self, text: str, serve: Callable[[], None]):
        """`serve` is called whenever the code asks something of Python."""
        parallel = _threaded <= {os.getpid()}
        _threaded.update([os.getpid()] * parallel)
        self.serve = serve
        self.store = wasmtime.Store(_engine(parallel))
        # wasmtime keeps the callback for as long as the store lives, so the callback must not keep the store.
        called_back = weakref.WeakMethod(self._called_back)
        python = wasmtime.Func(self.store, wasmtime.FuncType([], []), lambda: called_back()())  # type: ignore[misc]
        try:
            module = wasmtime.Module(self.store.engine, text)
            exports: Any = wasmtime.Instance(self.store, module, [python]).exports(self.store)
        except wasmtime.WasmtimeError as error:
            if not _NO_MEMORY.search(str(error)):
                raise
            raise MemoryError from error
        self.entry, memory = exports["run"], exports["memory"]
        buffer: Any = (ctypes.c_ubyte * memory.data_len(self.store)).from_address(
            ctypes.addressof(memory.data_ptr(self.store).contents)
        )
        # Whoever holds a view of the memory keeps it alive.
        buffer.store = self.store
        self.bytes = memoryview(buffer).cast("B")
        self.words = self.bytes.cast("q")
        self.words[at.LOG_END], self.words[at.QUEUE_END] = at.LOG, at.QUEUE
        self.error: BaseException | None = None
        self.in_python = True
        self.deferred: list[Callable[[], object]] = []

    def _called_back(self) -> None:
        try:
            self.in_python = True
            while self.deferred:
                self.deferred.pop()()
            self.serve()
            self.in_python = False
        except BaseException as error:
            self.in_python, self.error = False, error
            raise _Unwinding from None

    def run(self, *operands: int) -> None:
        for number, operand in enumerate(operands, at.OPERANDS):
            self.words[number] = operand
        self.in_python = False
        try:
            self.entry(self.store)
        except (_Unwinding, wasmtime.Trap, wasmtime.WasmtimeError) as trap:
            self.error = self.error or Trapped(str(trap))
        finally:
            self.in_python = True
        error, self.error = self.error, None
        while self.deferred:
            self.deferred.pop()()
        if error:
            raise error

    @contextmanager
    def minding_signals(self) -> Iterator[None]:
        """An exception raised between the code and Python would be lost, so a handler waits until it is safe."""

        def patient(number: int, frame: Any) -> None:
            if self.in_python:
                handlers[number](number, frame)
            else:
                self.deferred.append(lambda: handlers[number](number, frame))

        in_main_thread = threading.current_thread() is threading.main_thread()
        handlers: dict[int, Any] = {
            n: signal.getsignal(n) for n in _SIGNALS if in_main_thread and callable(signal.getsignal(n))
        }
        try:
            for number in handlers:
                signal.signal(number, patient)
            yield
        finally:
            for number, handler in handlers.items():
                signal.signal(number, handler)
