"""The 709x's recorded probes of input and output, each as a whole job."""

import re

import pytest

from tests.fortran.support import II, IV, job
from tests.recorded import probes

# One site's alterations, a power beyond FORTRAN II's table, and the bits of a truth.
_NOT_FOLLOWED = {IV: ("F6.2),2H C)", "(F10.0)", ".TRUE."), II: ("1.5E50",)}
# Lines with storage addresses, and the rule that parted the probes.
_LEFT_OUT = re.compile(r"0ERROR TRACE|0?   +[A-Z]+  +(IFN|LINE|[0-9]+  +[0-9]{5}$)|0FORMAT AT| ----")
_AFTER = "PRINT 8,X; 8 FORMAT(6H AFTER,F5.1)"


def statements(title):
    """With the data cards."""
    if found := re.fullmatch(r"WRITE (\(.*\)),( \d+ columns,)? then a line AFTER", title):
        return f"READ 1,F; 1 FORMAT(12A6); PRINT F,(X,I=1,{12 if found[2] else 1}); {_AFTER}", [found[1]]
    if found := re.match(r"READ (\(.*\)) from \|(.*)\|", title):
        return f"READ 1,Y; 1 FORMAT{found[1]}; PRINT 2,Y; 2 FORMAT(2H =,O14); {_AFTER}", [found[2]]
    return None


@pytest.mark.parametrize(("machine", "dialect"), [(II, "fortran2"), (IV, "fortran4")])
def test_faulty_formats_and_data_print_what_was_recorded(machine, dialect):
    tried = 0
    for title, records in probes(f"{dialect}-behaviour.txt").items():
        if (probe := statements(title)) and not any(text in title for text in _NOT_FOLLOWED[machine]):
            result = job(f"DIMENSION F(12); X=1.5; {probe[0]}; CALL EXIT; END", probe[1], machine)
            assert result.listing.splitlines() == [line for line in records if not _LEFT_OUT.match(line)], title
            tried += 1
    assert tried >= 13
