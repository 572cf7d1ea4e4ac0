"""Which characters a reader or a scanner takes for each other, and so which names."""

from __future__ import annotations

from collections.abc import Iterable

# Each letter with its digit, the likeliest slip first.
_PAIRS = ("O0", "I1", "S5", "B8", "Z2", "L1", "G6")
# These are too often the whole difference between two sound names to be a sign of anything, but may explain an error.
_FAINT_PAIRS = ("D0", "Q0", "DO", "QO", "IL", ".,")
_AS_DIGITS = {ord(pair[0]): pair[1] for pair in _PAIRS}
_SIGNS = {".": "a point", ",": "a comma"}
# Any two shorter names are nearly alike.
_SHORTEST_NEAR_NAME = 4


def misreadings(character: str) -> list[str]:
    """What may have been meant by it, the likeliest first."""
    return [pair.replace(character, "") for pair in (*_PAIRS, *_FAINT_PAIRS) if character in pair]


def is_faint(typed: str, meant: str) -> bool:
    return typed + meant not in _PAIRS and meant + typed not in _PAIRS


def rarity(typed: str, meant: str) -> int:
    """0 for O and I, which most typefaces leave in doubt; 1 for the other letters and digits; 2 for the rest."""
    return 2 if is_faint(typed, meant) else int(not {typed, meant} & set("OI"))


def spoken(character: str) -> str:
    """So that O and 0 can be told apart in any typeface."""
    return _SIGNS.get(character) or f"the {'digit' if character.isdigit() else 'letter'} {character}"


def as_digits(name: str) -> str:
    """The same for all the names that look alike."""
    return name.translate(_AS_DIGITS)


def look_alike(name: str, other: str) -> bool:
    """They differ only where one has a letter and the other has its digit."""
    if name == other or as_digits(name) != as_digits(other):
        return False
    return not any(is_faint(ours, theirs) for ours, theirs in zip(name, other, strict=True) if ours != theirs)


def nearly_alike(name: str, other: str) -> bool:
    """One character is changed, added or lost, or two have changed places. A1 and A2 are just members of a family."""
    if len(name) > len(other):
        name, other = other, name
    if name == other or len(other) < _SHORTEST_NEAR_NAME or len(other) - len(name) > 1:
        return False
    at = next((at for at, character in enumerate(name) if character != other[at]), len(name))
    if len(name) < len(other):
        return name[at:] == other[at + 1 :] and not other[at].isdigit()
    if name[at + 1 :] == other[at + 1 :]:
        return not (name[at] + other[at]).isdigit()
    return name[at : at + 2] == other[at : at + 2][::-1] and name[at + 2 :] == other[at + 2 :]


def twin_of(name: str, others: Iterable[str]) -> str | None:
    return next((other for other in others if look_alike(name, other)), None)


def difference(name: str, twin: str) -> str:
    ours, theirs = next(pair for pair in zip(name, twin, strict=True) if pair[0] != pair[1])
    return f"{twin}, which has {spoken(theirs)} where this has {spoken(ours)}"
