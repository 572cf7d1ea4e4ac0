"""Every recorded expression of FORTRAN II and IV, which shows each compiler's order of evaluation in its last bits."""

from itertools import groupby

import pytest

from tests.fortran.support import II, IV, job, marked, mismatches
from tests.recorded import rows


@pytest.mark.parametrize(("machine", "dialect"), [(II, "fortran2"), (IV, "fortran4")])
def test_reals(machine, dialect):
    table = rows(f"vectors/{dialect}-expressions.tsv")
    expressions = {expression: number for number, expression in enumerate(dict.fromkeys(row[0] for row in table), 11)}
    program = f"""
        DIMENSION V(8); EQUIVALENCE {",".join(f"(V({n}),{name})" for n, name in enumerate("ABCDEFGH", 1))}
        1 READ 2,K,V; GO TO ({",".join(map(str, range(11, max(expressions.values()) + 1)))}),K
        {"".join(f"{number} Z={expression}; GO TO 9;" for expression, number in expressions.items())}
        9 PRINT 3,Z; GO TO 1; 2 FORMAT(I3/(4O12)); 3 FORMAT(2H =,O12); END
    """
    data = []
    for expression, variables, _ in table:
        values = dict(pair.split("=") for pair in variables.split())
        words = "".join(values.get(name, "").zfill(12) for name in "ABCDEFGH")
        data += [f"{expressions[expression] - 10:3}", words[:48], words[48:]]
    assert mismatches(table, marked(job(program, data, machine)), [row[2] for row in table]) == []


def blocks_of(kind):
    """Each set of six rows of values, with the expressions that were worked on it and their results."""
    table = [row for row in rows("vectors/fortran4-double-complex-expressions.tsv") if kind in row[:2]]
    runs = [list(run) for _, run in groupby(table, lambda row: row[0])]
    return list(zip(runs[::2], runs[1::2], strict=True))


@pytest.mark.parametrize(
    ("kind", "declared", "options"),
    [("double", "DOUBLE PRECISION", ""), ("double-m94", "DOUBLE PRECISION", "M94"), ("complex", "COMPLEX", "")],
)
def test_doubles_and_complex(kind, declared, options):
    wrong = []
    for values, table in blocks_of(kind):
        program = f"""
            {declared} P,Q,R,S,T,U,Z({len(table)}); DIMENSION V(14),W(2,{len(table)})
            EQUIVALENCE (V(1),P),(V(3),Q),(V(5),R),(V(7),S),(V(9),T),(V(11),U),(V(13),A),(V(14),B),(Z,W)
            1 READ 2,V; {"".join(f"Z({number})={row[1]};" for number, row in enumerate(table, 1))}
            PRINT 3,W; GO TO 1; 2 FORMAT(O12); 3 FORMAT(2H =,O12,1X,O12); END
        """
        results = marked(job(program, [word for row in values for word in row[2].split()], options=options))
        ours = [results[number :: len(table)] for number in range(len(table))]
        wrong += mismatches([row[1] for row in table], ours, [row[2:] for row in table])
    assert [expression for expression, _ in wrong] == []
