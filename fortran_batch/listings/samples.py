"""The sample decks, their listings and their images. A wheel has them in the package, and a clone beside it."""

from __future__ import annotations

from collections.abc import Iterator
from difflib import get_close_matches
from pathlib import Path

from fortran_batch.characters import PUNCHED_COLUMNS
from fortran_batch.diagnostics import BatchError, Place
from fortran_batch.media.output import Outputs

_FOLDERS = ("decks", "goldens", "tapes")
_PACKAGE = Path(__file__).resolve().parents[1]
_TITLE_WIDTH = 48


def _home() -> Path:
    for home in (_PACKAGE / "samples", _PACKAGE.parent):
        if (home / "decks" / "polfit").is_dir():
            return home
    raise BatchError("this installation lacks the samples")


def _decks() -> dict[str, Path]:
    folder = _home() / "decks"
    paths = (path for path in sorted(folder.rglob("*")) if path.is_file() and path.suffix != ".md")
    return {path.relative_to(folder).as_posix().removesuffix(".deck"): path for path in paths}


def catalogue() -> Iterator[str]:
    """Each name, with the first of its cards that says what it is about."""
    decks = _decks()
    width = max(map(len, decks))
    for name, path in decks.items():
        cards = path.read_text("utf-8").splitlines()
        title = next((card for card in cards if card.strip() and card[0] not in "$*/"), "")
        remarks = [card[1:PUNCHED_COLUMNS] for card in cards if card.startswith("C ") and card[1:].strip()]
        yield f"{name:{width}}  {' '.join((remarks[0] if remarks else title[:_TITLE_WIDTH]).split())}".rstrip()


def deck_named(name: str) -> Path:
    """The name may be the deck's path in a clone; or a program's, for its report's deck or else its first."""
    decks, short = _decks(), name.lower().replace("\\", "/").removeprefix("decks/").removesuffix(".deck")
    ends = [known for known in decks if known.endswith(f"/{short}")]
    begins = [known for known in decks if known.startswith(f"{short}/")]
    for known in (short, f"{short}/report", *begins, *(ends if len(ends) == 1 else ())):
        if known in decks:
            return decks[known]
    likely = ends or get_close_matches(short, decks, 1)
    advice = f"was {' or '.join(likely)} meant?" if likely else "`fortran-batch example` lists them"
    raise BatchError(f"there is no sample named {name!r}; {advice}")


def copy_to(folder: Path) -> int:
    """How many files were written. One that is there already is left alone, and must be the same."""
    home = _home()
    originals = (path for name in _FOLDERS for path in sorted((home / name).rglob("*")) if path.is_file())
    wanted = {}
    for original in originals:
        copy, content = folder / original.relative_to(home), original.read_bytes()
        if not copy.exists() and not copy.is_symlink():
            wanted[copy] = content
        elif not copy.is_file() or copy.read_bytes() != content:
            raise BatchError(
                "this differs from the sample, so nothing was written; name another folder", Place(str(copy))
            )
    for copy, content in wanted.items():
        copy.parent.mkdir(parents=True, exist_ok=True)
        with Outputs() as outputs:
            outputs.create(str(copy)).write(content)
    return len(wanted)
