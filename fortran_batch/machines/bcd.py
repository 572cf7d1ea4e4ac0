"""The six-bit code in which the 709x held text. The CDC 3600 is taken to have used it too."""

from __future__ import annotations

from fortran_batch.characters import BCD_TAPE, FORTRAN_CHARACTERS, undual
from fortran_batch.machines.storage import CharacterCode


def storage_code() -> CharacterCode:
    def stored(tape_code: int) -> int:
        return 0 if tape_code == 0o12 else tape_code ^ 0o40 if tape_code & 0o20 else tape_code

    codes = {character: stored(code) for code, character in enumerate(BCD_TAPE) if code}
    printed = {code: character for character, code in codes.items() if character in FORTRAN_CHARACTERS}
    printed |= {0o12: "0", 0o52: "!", 0o72: "|"}
    return CharacterCode(6, 6, lambda sign: codes.get(undual(sign), 0o32), lambda code: printed.get(code, "?"))
