from itertools import groupby

import pytest

import fortran_batch
from tests.decks import golden, source
from tests.recorded import ROOT, rows


@pytest.mark.parametrize("name", sorted(path.stem for path in (ROOT / "decks/fortran").glob("*.deck")))
def test_each_recorded_job_byte_for_byte(name):
    result = fortran_batch.run(ROOT / "decks/fortran" / f"{name}.deck")
    assert (result.listing, result.status) == (golden(f"fortran/{name}"), 0)
    assert [warning.code for warning in result.warnings] == ["unpacked-integer"] * (name == "f2-primes")


@pytest.mark.parametrize(("machine", "dialect"), [("ibm7090", "fortran2"), ("ibm7094", "fortran4")])
def test_every_recorded_expression(machine, dialect):
    wrong = []
    for expression, group in groupby(rows(f"vectors/{dialect}-expressions.tsv"), lambda row: row[0]):
        trials = [(dict(pair.split("=") for pair in row[1].split()) or {"Q": "0"}, row[2]) for row in group]
        program = (
            f"1 READ 2,{','.join(trials[0][0])}; Z={expression}; PRINT 3,Z; GO TO 1; "
            "2 FORMAT(O12); 3 FORMAT(1X,O12); END"
        )
        listing = source(program, [word.zfill(12) for values, _ in trials for word in values.values()], machine).listing
        if [line[1:] for line in listing.splitlines() if line[0] == " "] != [result for _, result in trials]:
            wrong.append(expression)
    assert wrong == []
