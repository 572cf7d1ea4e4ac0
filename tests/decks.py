"""Small decks, built card by card."""

import fortran_batch
from tests.recorded import ROOT


def shipped(name):
    return (ROOT / "decks" / f"{name}.deck").read_text()


def golden(name):
    return (ROOT / "goldens" / f"{name}.tape9").read_text()


def run(*cards, **options):
    return fortran_batch.run_text("".join(f"{card}\n" for card in cards), **options)


def codes(result):
    return [diagnostic.code for diagnostic in result.warnings + result.errors]


def fields(*values, width=10):
    return "".join(f"{value!s:>{width}}" for value in values)


def polfit_control(points, degree=1, i1=1, i2=0, i3=0, title="CASE"):
    return f"{title:48}{points:6}{degree:2}{i1:2}{i2:4}{i3:2}"


def polfit_case(points, degree=1, **options):
    return [polfit_control(len(points), degree, **options), *(fields(*point) for point in points)]


def fitlos_control(degree, points, segments=0, joints=0, force=0, flags="FFFF", tolerance=0.0):
    return fields(degree, points, segments, joints, force, *flags, width=3) + f"{tolerance:12.6f}"


def source(text, data=(), machine="ibm7094"):
    """Statements separated by semicolons or line ends, each perhaps with a number before it."""
    cards = []
    for statement in filter(None, map(str.strip, text.replace(";", "\n").split("\n"))):
        label, _, rest = statement.partition(" ") if statement[0].isdigit() else ("", "", statement)
        cards += [f"{label:>5} {rest[:66]}", *(f"     1{rest[at : at + 66]}" for at in range(66, len(rest), 66))]
    opening = ["*     XEQ"] if machine == "ibm7090" else ["$IBFTC MAIN"]
    return run(*opening, *cards, "$DATA", *data, machine=machine)


def printed(text, data=(), machine="ibm7094"):
    """The words that a source job prints, which must run without an error."""
    result = source(text, data, machine)
    assert result.errors == []
    return result.listing.split()
