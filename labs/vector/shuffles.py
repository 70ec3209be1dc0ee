"""Table look-up and compression: the operations that need a lowering of their own on each CPU."""

from typing import Any

from llvmlite import ir
from numba import types

from labs.vector import debug, target
from labs.vector.lanes import address, like_first, operation
from labs.vector.values import Builder, Operand, VectorType, call, pick, spread, suffix

TABLE_ENTRIES = 16

_BYTE, _WORD, _INDEX = ir.IntType(8), ir.IntType(16), ir.IntType(64)
_BYTE_TABLE, _WORD_TABLE = ir.VectorType(_BYTE, 16), ir.VectorType(_WORD, 16)
_PSHUFB = {16: "llvm.x86.ssse3.pshuf.b.128", 32: "llvm.x86.avx2.pshuf.b", 64: "llvm.x86.avx512.pshuf.b.512"}
_COMPRESSES_WORDS = target.NAME == "avx512" and target.has("avx512vbmi2")
_PERMUTES_BYTES = target.NAME == "avx512" and target.has("avx512vbmi")


def _join(builder: Any, parts: list[Any]) -> Any:
    while len(parts) > 1:
        lanes = range(2 * parts[0].type.count)
        parts = [pick(builder, low, lanes, high) for low, high in zip(parts[::2], parts[1::2], strict=True)]
    return parts[0]


def _shuffle_register(builder: Any, table: Any, indices: Any) -> Any:
    count = indices.type.count
    if target.NAME in ("avx2", "avx512"):
        repeated = pick(builder, table, [lane % 16 for lane in range(count)])
        return call(builder, _PSHUFB[count], indices.type, repeated, indices)
    if target.NAME == "neon":
        return call(builder, "llvm.aarch64.neon.tbl1.v16i8", indices.type, table, indices)
    result = ir.Constant(indices.type, None)
    entries = builder.and_(indices, ir.Constant(indices.type, 15))
    for lane in map(ir.IntType(32), range(count)):
        entry = builder.extract_element(table, builder.extract_element(entries, lane))
        result = builder.insert_element(result, entry, lane)
    return result


def _shuffle(builder: Any, table: Any, indices: Any) -> Any:
    """The entries of a 16-byte table at byte indices, one register at a time."""
    count = indices.type.count
    width = min(count, target.REGISTER_BYTES)
    registers = [pick(builder, indices, range(at, at + width)) for at in range(0, count, width)]
    return _join(builder, [_shuffle_register(builder, table, register) for register in registers])


def _check_entries(builder: Builder, entries: Operand, count: int = TABLE_ENTRIES) -> None:
    """Outside the table, each CPU gives an answer of its own."""
    if debug.DEBUG:
        inside = builder.icmp_unsigned("<", entries.value, ir.Constant(entries.type.llvm, count))
        debug.require(builder, inside, IndexError, "a look-up leaves its table")


@operation(lambda tables, index, entries: VectorType(tables.dtype, entries.lanes))
def look_up_bytes(builder: Builder, tables: Operand, index: Operand, entries: Operand) -> Any:
    """Each byte lane's entry (0…15) in the 16 bytes from `tables[index]` on."""
    _check_entries(builder, entries)
    table = builder.load(address(builder, tables, index, _BYTE_TABLE), align=1)
    return _shuffle(builder, table, entries.value)


@operation(lambda table, entries: VectorType(table.dtype, entries.lanes))
def choose_bytes(builder: Builder, table: Operand, entries: Operand) -> Any:
    """Each byte lane's entry in a vector of 16, 32, 48 or 64 bytes."""
    size, kind, chosen = table.type.lanes, entries.type.llvm, None
    _check_entries(builder, entries, size)
    if _PERMUTES_BYTES and size > 16 and kind.count <= 64:
        both = table.value, entries.value
        whole = [pick(builder, each, [lane % each.type.count for lane in range(64)]) for each in both]
        found = call(builder, "llvm.x86.avx512.permvar.qi.512", whole[0].type, *whole)
        return pick(builder, found, range(kind.count))
    within = builder.and_(entries.value, ir.Constant(kind, 15)) if size > 16 else entries.value
    for at in range(0, size, 16):
        found = _shuffle(builder, pick(builder, table.value, range(at, at + 16)), within)
        is_earlier = builder.icmp_signed("<", entries.value, ir.Constant(kind, at))
        chosen = builder.select(is_earlier, chosen, found) if at else found
    return chosen


@operation(types.none)
def store_word_table(builder: Builder, tables: Operand, index: Operand, words: Operand) -> None:
    """Write 16 words, the first of them zero, in the form that `look_up_words` reads."""
    table = words.value
    if target.NAME != "avx512":
        low_then_high = [*range(0, 32, 2), *range(1, 32, 2)]
        table = pick(builder, builder.bitcast(table, ir.VectorType(_BYTE, 32)), low_then_high)
    builder.store(table, address(builder, tables, index, table.type), align=1)


@operation(lambda tables, index, entries: entries)
def look_up_words(builder: Builder, tables: Operand, index: Operand, entries: Operand) -> Any:
    """Each word lane's entry (0…15) in the table at `tables[index]`, for one register of words."""
    _check_entries(builder, entries)
    words, pointer = entries.type.llvm, address(builder, tables, index, _WORD_TABLE)
    if target.NAME == "avx512":
        table = builder.load(pointer, align=1)
        repeated = pick(builder, table, [*range(16)] * 2)
        return call(builder, "llvm.x86.avx512.permvar.hi.512", words, repeated, entries.value)
    # One byte of each lane holds the index. The other looks up entry 0, which is zero.
    first, parts = builder.bitcast(pointer, _BYTE_TABLE.as_pointer()), []
    for byte in (0, 1):
        table = builder.load(builder.gep(first, [_INDEX(byte)]), align=1)
        indices = builder.shl(entries.value, ir.Constant(words, 8 * byte))
        found = _shuffle(builder, table, builder.bitcast(indices, ir.VectorType(_BYTE, 2 * words.count)))
        parts.append(builder.bitcast(found, words))
    return builder.add(*parts)


def _packing_shuffles(module: Any) -> Any:
    """For each choice among eight words, the byte shuffle that moves the chosen ones to the front."""
    name = "labs_packing_shuffles"
    if name not in module.globals:
        rows = []
        for choice in range(256):
            chosen = [byte for byte in range(16) if (choice >> (byte // 2)) & 1]
            rows.append(ir.Constant(_BYTE_TABLE, chosen + [0] * (16 - len(chosen))))
        table = ir.GlobalVariable(module, ir.ArrayType(_BYTE_TABLE, 256), name)
        table.initializer, table.global_constant = ir.Constant(table.value_type, rows), True
        table.linkage = "linkonce_odr"
    return module.globals[name]


@operation(lambda array, index, words, choice: types.none(array, index, words, types.int64))
def store_chosen(builder: Builder, array: Operand, index: Operand, words: Operand, choice: Operand) -> None:
    """Write the words whose bit is set in `choice` side by side, from `array[index]` on.

    Whatever follows them, up to the length of the vector, is overwritten.
    """
    pointer = builder.bitcast(address(builder, array, index, words.type.llvm), _WORD.as_pointer())
    width = min(words.type.lanes, 32 if _COMPRESSES_WORDS else 8)
    for at in range(0, words.type.lanes, width):
        part = pick(builder, words.value, range(at, at + width))
        bits = builder.and_(builder.lshr(choice.value, _INDEX(at)), _INDEX((1 << width) - 1))
        if _COMPRESSES_WORDS:
            mask = builder.bitcast(
                builder.trunc(bits, ir.IntType(width)), ir.VectorType(ir.IntType(1), width)
            )
            name = f"llvm.experimental.vector.compress.{suffix(part.type)}"
            packed = call(builder, name, part.type, part, mask, part)
        else:
            indices = builder.load(builder.gep(_packing_shuffles(builder.module), [_INDEX(0), bits]))
            packed = _shuffle(builder, builder.bitcast(part, _BYTE_TABLE), indices)
        builder.store(packed, builder.bitcast(pointer, packed.type.as_pointer()), align=1)
        pointer = builder.gep(pointer, [builder.ctpop(bits)])


@operation(like_first)
def majority(builder: Builder, first: Operand, second: Operand, third: Operand) -> Any:
    """The bits that are set in at least two of three vectors of int64. The third may be a scalar."""
    a, b, c = first.value, second.value, spread(builder, third, first.type)
    if target.NAME != "avx512" or third.type != first.type:
        return builder.or_(builder.and_(a, b), builder.and_(c, builder.xor(a, b)))
    # LLVM does not find this one instruction by itself.
    parts = ([pick(builder, x, range(at, at + 8)) for x in (a, b, c)] for at in range(0, a.type.count, 8))
    name, table = "llvm.x86.avx512.pternlog.q.512", ir.IntType(32)(0xE8)
    return _join(builder, [call(builder, name, part[0].type, *part, table) for part in parts])


@operation(like_first)
def transposed(builder: Builder, matrix: Operand) -> Any:
    """32 rows of 16 bytes, as 16 rows of 32."""
    # x86 interleaves each 16 bytes of a register apart, so rows r and r + 16 share one.
    rows = [
        pick(builder, matrix.value, [*range(at, at + 16), *range(at + 256, at + 272)])
        for at in range(0, 256, 16)
    ]
    low = [half + byte + row for half in (0, 16) for byte in range(8) for row in (0, 32)]
    for _round in range(4):
        pairs = zip(rows[:8], rows[8:], strict=True)
        rows = [pick(builder, x, [lane + at for lane in low], y) for x, y in pairs for at in (0, 8)]
    return _join(builder, rows)
