"""Word code run both ways, as Python and as WebAssembly, on many operands at once."""

import struct

import wasmtime

from fortran_batch.fortran.native.linking import Linker
from fortran_batch.fortran.native.primitives import INT, flat
from fortran_batch.machines.wordcode import listener

ROWS_AT = 1 << 16


def in_python(operation, rows):
    """For each row of operands: the result, and what was signalled, each with its three words."""
    outcomes = []
    for row in rows:
        signals = []
        listener.set(lambda *heard, signals=signals: signals.append(heard))
        outcomes.append((operation(*row), signals))
    return outcomes


def in_webassembly(operation, rows, repeats=1):
    linker = Linker()
    takes = tuple(map(_shape, rows[0]))
    translation = linker.use(operation, takes)
    call = linker.call(translation)
    taken, given = len(flat(takes)), len(flat(translation.gives))
    stride = 8 * (taken + given)
    loads = " ".join(f"(i64.load offset={8 * at} (global.get $row))" for at in range(taken))
    stores = " ".join(
        f"local.set $word (i64.store offset={8 * (taken + at)} (global.get $row) (local.get $word))"
        for at in reversed(range(given))
    )
    end = ROWS_AT + stride * len(rows)
    text = f"""(module
      (import "" "signal" (func $heard (param i32 i32 i64 i64 i64)))
      (import "" "python" (func $python (param i32 i32 i32 i32)))
      (memory (export "memory") {end // 65536 + 1})
      (global $row (mut i32) (i32.const 0))
      (func $signal (param i32 i64 i64 i64)
        (call $heard (global.get $row) (local.get 0) (local.get 1) (local.get 2) (local.get 3)))
      (func $in_python (param i32 i32 i32) (call $python (global.get $row) (local.get 0) (local.get 1) (local.get 2)))
      (func $put (param i32 i64) (i64.store (i32.shl (local.get 0) (i32.const 3)) (local.get 1)))
      (func $got (param i32) (result i64) (i64.load (i32.shl (local.get 0) (i32.const 3))))
      {" ".join(linker.definitions(64))}
      (func (export "run") (local $word i64) (local $left i32)
        (local.set $left (i32.const {repeats}))
        (loop $all (global.set $row (i32.const {ROWS_AT}))
          (loop $next {loads} {call} {stores}
            (global.set $row (i32.add (global.get $row) (i32.const {stride})))
            (br_if $next (i32.lt_u (global.get $row) (i32.const {end}))))
          (br_if $all (local.tee $left (i32.sub (local.get $left) (i32.const 1)))))))"""
    signals = [[] for _ in rows]

    def heard(row, number, *words):
        signals[(row - ROWS_AT) // stride].append((linker.numbered[number], *words))

    def python(row, number, width, count):
        listener.set(lambda *what: signals[(row - ROWS_AT) // stride].append(what))
        words = struct.unpack(f"<{count}q", memory.read(store, 0, 8 * count))
        operands = words if width == 1 else [words[at : at + width] for at in range(0, count, width)]
        memory.write(store, _packed(linker.numbered[number](*operands)), 0)

    config = wasmtime.Config()
    config.wasm_wide_arithmetic = True
    config.parallel_compilation = False
    store = wasmtime.Store(wasmtime.Engine(config))
    i32, i64 = wasmtime.ValType.i32, wasmtime.ValType.i64
    imports = [
        wasmtime.Func(store, wasmtime.FuncType([i32(), i32(), i64(), i64(), i64()], []), heard),
        wasmtime.Func(store, wasmtime.FuncType([i32(), i32(), i32(), i32()], []), python),
    ]
    exports = wasmtime.Instance(store, wasmtime.Module(store.engine, text), imports).exports(store)
    memory = exports["memory"]
    memory.write(store, b"".join(_packed(tuple(row)) + bytes(8 * given) for row in rows), ROWS_AT)
    exports["run"](store)
    results = struct.iter_unpack(f"<{taken + given}q", memory.read(store, ROWS_AT, end))
    return [(_shaped(translation.gives, iter(row[taken:])), said) for row, said in zip(results, signals, strict=True)]


def both_ways(operation, rows):
    """The results, once Python and WebAssembly are seen to agree on them and on every signal."""
    rows = list(rows)
    outcomes = in_python(operation, rows)
    compiled = in_webassembly(operation, rows)
    assert [(row, a, b) for row, a, b in zip(rows, outcomes, compiled, strict=True) if a != b][:3] == []
    return [result for result, _ in outcomes]


def _shape(word):
    return tuple(map(_shape, word)) if isinstance(word, tuple) else INT


def _shaped(shape, words):
    return next(words) if isinstance(shape, str) else tuple(_shaped(inner, words) for inner in shape)


def _packed(word):
    return b"".join(map(_packed, word)) if isinstance(word, tuple) else struct.pack("<q", word)
