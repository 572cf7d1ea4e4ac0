"""The two kinds of carriage control.

An ASA character in column 1 says how far the paper moves before the line is printed. A machine code is the IBM 1403's
channel command: print and then move, or move at once and print nothing. Its low three bits say which, and the rest
are a count of lines up to 3, or 16 more than a channel of the carriage tape. Channel 1 is the top of the page.
"""

from __future__ import annotations

from collections.abc import Sequence

from fortran_batch.characters import END_OF_FILE

_PRINT, _MOVE = 1, 3
_MOTIONS = (0, 1, 2, 3, *range(17, 29))
_MACHINE_CODES = frozenset(motion << 3 | action for motion in _MOTIONS for action in (_PRINT, _MOVE))
_PRINT_AND_SPACE = 1 << 3 | _PRINT
_ASA_SPACING, _ASA_CHANNELS = "+ 0-".encode("cp037"), "123456789ABC".encode("cp037")
_BLANK = 0x40


def has_carriage_control(lines: Sequence[str]) -> bool:
    """As against text that has already been through the printer."""
    strays = sum(line[:1] not in " 01+-" and line != END_OF_FILE for line in lines)
    # A line such as 12.5 or -3 may just be a number, unless others show that column 1 is control.
    marked = [line for line in lines if line[:1] in ("0", "1", "+", "-")]
    are_numbers = bool(marked) and all(line[1:2].isdigit() or line[1:2] == "." for line in marked)
    return strays <= len(lines) // 10 and not are_numbers and not any("\f" in line for line in lines)


def has_machine_codes(records: Sequence[bytes], is_labelled_so: bool) -> bool:
    """A label is not enough: a copy may keep the label of a data set whose control has been changed to ASA."""
    firsts = [record[0] for record in records if record]
    codes = [byte for byte in firsts if byte in _MACHINE_CODES]
    if is_labelled_so:
        return 2 * len(codes) > len(firsts)
    # The codes for skips are letters too, but those for spacing are no characters.
    return len(codes) >= 0.9 * len(firsts) and any(byte < _BLANK for byte in codes)


class Carriage:
    """Gives EBCDIC records with machine codes the ASA control that puts them in the same places."""

    def __init__(self) -> None:
        # The motion since the last line: a skip to a channel, if any, and then lines. The first line is a fresh one.
        self.channel, self.lines = 0, 1
        self.met_strange_code = False

    def translated(self, records: Sequence[bytes]) -> list[bytes]:
        printed: list[bytes] = []
        for record in filter(None, records):
            is_known = record[0] in _MACHINE_CODES
            self.met_strange_code |= not is_known
            motion, action = divmod(record[0] if is_known else _PRINT_AND_SPACE, 8)
            if action == _PRINT:
                printed += self._reach(record[1:])
            if motion > 16:
                # A skip to where the paper already stands does not move it.
                if self.channel and (self.lines or self.channel != motion - 16):
                    printed += self._reach(b"")
                self.channel, self.lines = motion - 16, 0
            else:
                self.lines += motion
        return printed

    def _reach(self, text: bytes) -> list[bytes]:
        """Motion that one character cannot say takes blank records."""
        controls = [_ASA_CHANNELS[self.channel - 1]] if self.channel else []
        triples, rest = divmod(self.lines, 3)
        controls += [_ASA_SPACING[3]] * triples
        if rest or not controls:
            controls.append(_ASA_SPACING[rest])
        self.channel = self.lines = 0
        return [*(bytes([control]) for control in controls[:-1]), bytes(controls[-1:]) + text]
