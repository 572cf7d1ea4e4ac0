"""FMS and IBSYS control cards, HP's FTN4 line, and source with no control cards at all."""

from __future__ import annotations

import re
from collections.abc import Iterator

from fortran_batch.batch.deck import Deck
from fortran_batch.characters import END_OF_FILE, PUNCHED_COLUMNS
from fortran_batch.diagnostics import Diagnostic, Place
from fortran_batch.fortran.monitors.cards import NEW_JOB, ends_data, squeezed
from fortran_batch.fortran.monitors.gatherer import Controls, Gatherer, matches
from fortran_batch.fortran.monitors.job import Clue, Data, SourceJob
from fortran_batch.fortran.monitors.openings import FTN4_LINE, starts_job

_WITHIN_JOB = (
    r"~RAW|\$(\*|(IB(?!FTC|JOB|SYS)[A-Z]+|DATA|ENTRY|ETC|ORIGIN|INCLUDE)\b)"
    r"|\* *(DATA|FAP|CHAIN|FORTRAN|LIST8?|LABEL|LIBE|PACK|PAUSE|CARDS +[A-Z]+|SYMBOL +TABLE) *([(%].*)?$"
)
_BEFORE_SOURCE = rf"\$(IBFTC|ID|DATE)\b|\* *DATE\b|{FTN4_LINE}"
# Only these, since a data card may begin with $ or * too.
_CONTROLS = Controls(rf"{NEW_JOB}|\$EOF\b|{_WITHIN_JOB}|{_BEFORE_SOURCE}", _WITHIN_JOB, _BEFORE_SOURCE)
_BINARY = Controls(rf"(?!~RAW)({_CONTROLS.every})")
_WORDS = re.compile(r"\$(\*|[A-Z]*) *([A-Z]*)")
_ASSEMBLERS = {"IBMAP": "MAP assembly language", "FAP": "FAP assembly language", "IBSFAP": "FAP assembly language"}
_REFUSED = {"IBCBC": "COBOL", "CHAIN": "a chain job"}
_COMPILERS = {
    "fortran2": ("FORTRAN II's monitor card", "ibm7090"),
    "fortran4": ("IBJOB's control card", "ibm7094"),
    "ftn4": ("HP's FTN4 line", "hp1000"),
}


def jobs(deck: Deck) -> Iterator[SourceJob]:
    finder = _JobFinder(deck)
    has_data = finder.read()
    if finder.source.has_begun:
        yield finder.source.job(Data(deck, ends_data) if has_data else None, finder.clue)


class _JobFinder:
    def __init__(self, deck: Deck):
        self.deck = deck
        self.source = Gatherer()
        self.clue: Clue | None = None

    def read(self) -> bool:
        """Whether the deck is left at this job's data."""
        deck, source = self.deck, self.source
        while not source.take(deck, _CONTROLS) and (ahead := deck.peek(1)):
            card = ahead[0]
            if source.has_begun and matches(NEW_JOB, card) and (card.startswith("$") or not source.is_in_unit):
                break
            place = next(deck.remaining())
            if card == END_OF_FILE or card.startswith("$EOF"):
                # IBJOB took this card for $DATA. If a new job follows instead, this one has no data.
                if source.has_begun:
                    return not starts_job(deck)
            elif self._ends_source(place):
                break
        return True

    def _ends_source(self, place: Place) -> bool:
        """Act on a control card, and say whether the data follows it."""
        card, source = place.image, self.source
        found = _WORDS.match(card)
        word, operand = found.groups() if found else (re.split(r"[(%]", squeezed(card)[1:])[0], "")
        word = operand if word == "EXECUTE" else word
        if word in _ASSEMBLERS:
            source.take_assembly(self.deck, _CONTROLS, _ASSEMBLERS[word], place)
        elif word == "IBLDR" or card.startswith("~RAW"):
            source.take_assembly(self.deck, _BINARY, "a binary deck", place, to_end=False)
        elif word in _REFUSED:
            source.errors.append(Diagnostic("error", "unsupported", f"{_REFUSED[word]} is not supported", place))
            while word == "IBCBC" and not all(map(_CONTROLS.is_control, self.deck.peek(1))):
                self.deck.skip(1)
        elif word in ("IBJOB", "IBFTC"):
            self._compiler("fortran4", place)
            source.options = tuple(re.findall(r"(?<=[ ,])M94\b", card[15:PUNCHED_COLUMNS].join("  ")))
            source.expects_source = True
        elif matches(FTN4_LINE, card):
            self._compiler("ftn4", place)
        elif word == "FORTRAN" if found else word in ("XEQ", "DATA") and not self.clue:
            self._compiler("fortran2", place)
        if word == "ENTRY" and source.has_begun:
            following = "".join(self.deck.peek(1))
            return not following.startswith("$DATA") and following != END_OF_FILE
        return word == "DATA"

    def _compiler(self, dialect: str, place: Place) -> None:
        if not self.clue or self.clue.dialect != dialect:
            what, machine = _COMPILERS[dialect]
            self.clue = Clue(place, what, (machine,), dialect)
