"""The functions that every module has: its ways of reaching Python, the log, the queue, and the way in."""

from __future__ import annotations

from fortran_batch.fortran.native import memory_map as at
from fortran_batch.fortran.typed.program import NOWHERE, Program

# About so many instructions are obeyed between two looks at the clock and the keyboard.
FUEL = 2_000_000


def _word(number: int) -> str:
    return f"(i32.const {8 * number})"


def _storage(top: int, address: str, size: int) -> str:
    return f"(i32.sub (i32.const {top - size}) (i32.wrap_i64 {address}))"


def _neighbourhoods(program: Program) -> str:
    """Return whether the address is in the same area as the array that it has left."""
    common = program.common_area
    return "\n".join(
        f"(if (i64.lt_u (i64.sub (local.get $low) (i64.const {area.start})) (i64.const {len(area)})) (then "
        f"(return (i64.lt_u (i64.sub (local.get $address) (i64.const {area.start})) (i64.const {len(area)})))))"
        for area in (common[: -2 * at.SLOT], *program.array_areas)
    )


def stock_taker(top: int) -> str:
    """Fills a READ's items from the stock, and says whether it could. Any that it fills in vain are filled again."""
    return f"""
(func $from_stock (result i32) (local $next i32) (local $field i32) (local $entry i32)
  (local.set $next (i32.load {_word(at.STOCK_NEXT)}))
  (if (i32.or (i32.eq (local.get $next) (i32.load {_word(at.STOCK_END)}))
      (i32.or (i32.ne (i32.load {_word(at.QUEUE_END)}) (i32.load {_word(at.STOCK_QUEUE_END)}))
        (i64.ne (i64.load (i32.load {_word(at.STOCK_CELL)})) (i64.load {_word(at.STOCK_UNIT)}))))
    (then (return (i32.const 0))))
  (local.set $field {_word(at.STOCK_FIELDS)})
  (loop $fields
    (local.set $entry (i32.load (local.get $field)))
    (if (i32.or (i64.ne (i64.load (local.get $entry)) (i64.load offset=8 (local.get $field)))
        (i64.ne (i64.load offset=16 (local.get $entry)) (i64.load offset=16 (local.get $field))))
      (then (return (i32.const 0))))
    (memory.copy
      {_storage(top, "(i64.add (i64.load offset=8 (local.get $entry)) (i64.load offset=24 (local.get $field)))", 0)}
      (local.get $next) (i32.load offset=32 (local.get $field)))
    (local.set $next (i32.add (local.get $next) (i32.load offset=32 (local.get $field))))
    (br_if $fields (i32.load (local.tee $field (i32.add (local.get $field) (i32.const {at.STOCK_FIELD}))))))
  (i32.store {_word(at.STOCK_NEXT)} (local.get $next))
  (i32.store {_word(at.QUEUE_END)} (i32.const {at.QUEUE}))
  (i32.const 1))
"""


def support(program: Program, extent: at.Extent) -> str:
    top = extent.top
    return f"""
(import "" "python" (func $python))
(memory (export "memory") {top // at.PAGE + 1} {top // at.PAGE + 1})
(global $card (mut i32) (i32.const -1))
(global $fuel (mut i32) (i32.const {FUEL}))
(type $procedure (func (param i32 i32) (result i64)))

(func $ask (param $request i32) (result i64)
  (i64.store {_word(at.REQUEST)} (i64.extend_i32_u (local.get $request)))
  (i64.store {_word(at.CARD)} (i64.extend_i32_s (global.get $card)))
  call $python
  (i64.load {_word(at.ANSWER)}))
(func $put (param $number i32) (param $word i64)
  (i64.store offset={8 * (at.OPERANDS + 3)} (i32.shl (local.get $number) (i32.const 3)) (local.get $word)))
(func $got (param $number i32) (result i64)
  (i64.load offset={8 * (at.OPERANDS + 3)} (i32.shl (local.get $number) (i32.const 3))))
(func $in_python (param $operation i32) (param $width i32) (param $count i32)
  (i64.store {_word(at.OPERANDS)} (i64.extend_i32_u (local.get $operation)))
  (i64.store {_word(at.OPERANDS + 1)} (i64.extend_i32_u (local.get $width)))
  (i64.store {_word(at.OPERANDS + 2)} (i64.extend_i32_u (local.get $count)))
  (drop (call $ask (i32.const {at.IN_PYTHON}))))
(func $tick
  (global.set $fuel (i32.const {FUEL}))
  (drop (call $ask (i32.const {at.TICK}))))

(func $log (param $tag i32) (param $a i64) (param $b i64) (param $c i64) (local $end i32)
  (local.set $end (i32.load {_word(at.LOG_END)}))
  (i32.store (local.get $end) (local.get $tag))
  (i32.store offset={at.PLACE_SHIFT // 8} (local.get $end) (global.get $card))
  (i64.store offset=8 (local.get $end) (local.get $a))
  (i64.store offset=16 (local.get $end) (local.get $b))
  (i64.store offset=24 (local.get $end) (local.get $c))
  (i32.store {_word(at.LOG_END)} (local.tee $end (i32.add (local.get $end) (i32.const {at.LOG_ENTRY}))))
  (if (i32.eq (local.get $end) (i32.const {at.LOG_LIMIT})) (then (drop (call $ask (i32.const {at.FLUSH}))))))
(func $signal (param $number i32) (param $a i64) (param $b i64) (param $c i64)
  (call $log (i32.or (i32.shl (local.get $number) (i32.const {at.NUMBER_SHIFT})) (i32.const {at.SIGNAL}))
    (local.get $a) (local.get $b) (local.get $c)))
(func $output (param $address i64) (param $elements i64) (param $tag i32) (param $size i64)
  (loop $next (if (i64.gt_s (local.get $elements) (i64.const 0)) (then
    (call $log (local.get $tag) (local.get $address)
      (i64.load {_storage(top, "(local.get $address)", 8)}) (i64.load {_storage(top, "(local.get $address)", 16)}))
    (local.set $address (i64.add (local.get $address) (local.get $size)))
    (local.set $elements (i64.sub (local.get $elements) (i64.const 1)))
    (br $next)))))

;; Elements that follow the last entry's, as those of an implied DO mostly do, join that entry.
(func $input (param $address i64) (param $elements i64) (param $item i64) (param $size i64) (local $last i32)
  (br_if 0 (i64.le_s (local.get $elements) (i64.const 0)))
  (local.set $last (i32.sub (i32.load {_word(at.QUEUE_END)}) (i32.const {at.QUEUE_ENTRY})))
  (if (i32.and (i32.ge_u (local.get $last) (i32.const {at.QUEUE}))
      (i32.and (i64.eq (i64.load (local.get $last)) (local.get $item))
        (i64.eq (i64.sub (local.get $address) (i64.load offset=8 (local.get $last)))
          (i64.mul (i64.load offset=16 (local.get $last)) (local.get $size)))))
    (then
      (i64.store offset=16 (local.get $last) (i64.add (i64.load offset=16 (local.get $last)) (local.get $elements)))
      return))
  (i64.store offset=24 (local.get $last) (local.get $item))
  (i64.store offset=32 (local.get $last) (local.get $address))
  (i64.store offset=40 (local.get $last) (local.get $elements))
  (i32.store {_word(at.QUEUE_END)} (local.tee $last (i32.add (local.get $last) (i32.const {2 * at.QUEUE_ENTRY}))))
  (if (i32.eq (local.get $last) (i32.const {at.QUEUE_LIMIT})) (then (drop (call $ask (i32.const {at.QUEUE_IS_FULL}))))))

(func $beside (param $address i64) (param $low i64) (result i32)
  {_neighbourhoods(program)}
  (i32.const 0))

;; `last` is the highest good address. `site` is twice the site's number, and one more for a store.
(func $within (param $address i64) (param $low i64) (param $last i64) (param $origin i64) (param $site i32) (result i64)
  (local $lands i32) (local $stops i32) (local $flag i32)
  (if (i32.and (i64.ge_s (local.get $address) (local.get $low)) (i64.le_s (local.get $address) (local.get $last)))
    (then (return (local.get $address))))
  (local.set $lands (call $beside (local.get $address) (local.get $low)))
  (local.set $stops (i32.and (local.get $site) (i32.eqz (local.get $lands))))
  (local.set $flag (i32.shr_u (local.get $site) (i32.const 1)))
  (if (i32.or (local.get $stops) (i32.eqz (i32.load8_u offset={extent.flags} (local.get $flag)))) (then
    (i32.store8 offset={extent.flags} (local.get $flag) (i32.const 1))
    (call $log (i32.or (i32.shl (local.get $flag) (i32.const {at.NUMBER_SHIFT}))
        (select (i32.const {at.BEYOND_COMMON}) (i32.const {at.OUTSIDE}) (local.get $lands)))
      (i64.sub (local.get $address) (local.get $origin)) (i64.const 0) (i64.const 0))))
  (if (local.get $stops) (then (drop (call $ask (i32.const {at.FLUSH}))) unreachable))
  (select (local.get $address) (i64.const {NOWHERE}) (local.get $lands)))

(func $routine (param $number i64) (param $arguments i32) (result i64)
  (call_indirect (type $procedure) (local.get $arguments)
    (i32.load offset={extent.entries} (i32.shl (i32.wrap_i64 (local.get $number)) (i32.const 2)))
    (i32.wrap_i64 (local.get $number))))

;; Call a routine once for each of so many slots. Each is first copied to the slot `given`, and then takes the value.
(func (export "run") (local $number i64) (local $arguments i32) (local $given i32) (local $slot i32) (local $left i32)
  (local $value i32)
  (local.set $number (i64.load {_word(at.OPERANDS)}))
  (local.set $arguments (i32.load {_word(at.OPERANDS + 1)}))
  (local.set $given {_storage(top, f"(i64.load {_word(at.OPERANDS + 2)})", at.SLOT)})
  (local.set $slot {_storage(top, f"(i64.load {_word(at.OPERANDS + 3)})", at.SLOT)})
  (local.set $left (i32.load {_word(at.OPERANDS + 4)}))
  (loop $next
    (v128.store (local.get $given) (v128.load (local.get $slot)))
    (local.set $value {_storage(top, "(call $routine (local.get $number) (local.get $arguments))", at.SLOT)})
    (v128.store (local.get $slot) (v128.load (local.get $value)))
    (local.set $slot (i32.sub (local.get $slot) (i32.const {at.SLOT})))
    (br_if $next (local.tee $left (i32.sub (local.get $left) (i32.const 1))))))
"""
