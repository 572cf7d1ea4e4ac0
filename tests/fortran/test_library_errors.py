"""FORTRAN IV's recorded function errors, through a compiled job."""

import re

from tests.fortran.support import job
from tests.machines.test_ibm709x_vectors import known_lines
from tests.recorded import probes


def statements(title):
    """A probe's title gives its statement, its operands and its result's words."""
    statement, operands = title.split(": ")[0].split(" with ")
    names = re.findall(r"\b(?:[CD]?[AB]|N)\b", statement)
    values = dict.fromkeys(names, "0") | dict(re.findall(r"(\w+) = (\([^)]*\)|[^,]+)", operands))
    # The recording names the word nearest to half of pi by its first eight digits.
    values = {name: value.replace("1.5707963", "1.57079633") for name, value in values.items()}
    settings = [f"{name}={'(0.,0.)' if name[0] == 'C' and value == '0' else value}" for name, value in values.items()]
    return "; ".join([*settings, statement, f"PRINT 9, {'R' if statement[0] == 'R' else 'R, LOW'}"])


def test_each_error_prints_its_message_and_gives_its_result():
    recorded = probes("fortran4-function-errors.txt")
    declarations = "DOUBLE PRECISION DA, DB, DR; COMPLEX CA, CB, CR; DIMENSION W(2)"
    shared = "EQUIVALENCE (W(1), R, DR, CR), (W(2), LOW); 9 FORMAT (2(1X,O12))"
    result = job("; ".join([declarations, shared, *map(statements, recorded), "END"]))
    expected = [[*known_lines(records), " " + title.split(": ")[1]] for title, records in recorded.items()]
    assert result.listing.splitlines() == [line for lines in expected for line in lines]
