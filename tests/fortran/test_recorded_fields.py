"""Every recorded field, read or written by a compiled job that takes each row's FORMAT from a card."""

import pytest

from tests.fortran.support import II, IV, job, marked, mismatches
from tests.recorded import rows

# The machine, the type of a number, its words' field, and how many words it has.
FILES = {
    "fortran2-{}": (II, "REAL", "O12", 1),
    "fortran4-{}": (IV, "DOUBLE PRECISION", "O12", 2),
    "fortran4-double-{}": (IV, "DOUBLE PRECISION", "O12", 2),
    "system360-{}-real4": ("ibm360", "REAL", "Z8", 1),
    "system360-{}-real8": ("ibm360", "REAL*8", "Z8", 2),
}


def table_of(file, action):
    """Sorted, so that a FORMAT is compiled only once."""
    table = rows(f"vectors/{file.format(action)}.tsv")
    return sorted((form, words.replace(" ", ""), text[1:-1]) for form, words, text in table)


def program(file, body):
    """K is the number of words in the row's value, which is X if that is one and D if two."""
    machine, declared, field, _ = FILES[file]
    text = "6A4" if machine == "ibm360" else "4A6"
    return f"""
        {declared} D; DIMENSION F({text[0]}),W(2); EQUIVALENCE (D,X,W)
        1 READ 2,F,K,W; {body}; GO TO 1; 2 FORMAT({text},I1,2{field}); 3 FORMAT(2H =,2{field}); END
    """


def size_of(file, words):
    return len(words) // int(FILES[file][2][1:])


@pytest.mark.parametrize("file", FILES)
def test_every_field_written(file):
    table = table_of(file, "write")
    data = [f"{f'(2H =,{form})':24}{size_of(file, words)}{words}" for form, words, _ in table]
    body = "IF (K-1) 4,4,5; 4 PRINT F,X; GO TO 1; 5 PRINT F,D"
    results = marked(job(program(file, body), data, FILES[file][0]))
    assert mismatches(table, results, [text.rstrip() for *_, text in table]) == []


@pytest.mark.parametrize("file", FILES)
def test_every_field_read(file):
    table = [row for row in table_of(file, "read") if row[0] != "constant"]
    data = [card for form, words, text in table for card in (f"{f'({form})':24}{size_of(file, words)}", text)]
    body = "IF (K-1) 4,4,5; 4 READ F,X; PRINT 3,X; GO TO 1; 5 READ F,D; PRINT 3,W"
    results = marked(job(program(file, body), data, FILES[file][0]))

    def meant(form, words):
        """The word for true was an address in the library."""
        return bool(int(words, 8)) if form[0] == "L" else words

    ours = [meant(form, words) for (form, *_), words in zip(table, results, strict=True)]
    assert mismatches(table, ours, [meant(form, words) for form, words, _ in table]) == []


@pytest.mark.parametrize("statement", ["D({})={}", "DATA D({})/{}/"])
def test_every_double_constant_of_fortran_iv(statement):
    table = [row for row in table_of("fortran4-double-{}", "read") if row[0] == "constant"]
    program = f"""
        DOUBLE PRECISION D({len(table)}); DIMENSION W(2,{len(table)}); EQUIVALENCE (D,W)
        {";".join(statement.format(number, text) for number, (*_, text) in enumerate(table, 1))}
        PRINT 1,W; 1 FORMAT(2H =,2O12); END
    """
    assert mismatches(table, marked(job(program)), [words for _, words, _ in table]) == []
