"""Each probe recorded under FORTRAN G and H, as a compiled job. The jobs are rebuilt from the probes' titles."""

import re

import pytest

from tests.decks import run
from tests.fortran.support import cards_of
from tests.recorded import DATA, probes, rows
from tests.runtime.support import job

PROBES = probes("system360-behaviour.txt")
_TRACEBACK = re.compile(r"0TRACEBACK|0 {11,14}[A-Z]|0ENTRY POINT")
# The recording leaves these out too, from its first library function on.
_ROUND_A_MESSAGE = re.compile("0STANDARD FIXUP|1SUMMARY|0 {34}")
_IN_FULL = list(PROBES)[: list(PROBES).index("X=SQRT(-4.)")]


def show(form, items=""):
    return f"WRITE(6,99) {items}; 99 FORMAT({form})"


def loop(control, inside=""):
    """A loop that would never end is left on its twentieth trip."""
    first, last, step = [*control.split(","), "1"][:3]
    return (
        f"N=0; K={first}; M={last}; L={step}; DO 1 I=K,M,L; N=N+1; J=I; {inside}; IF(N.GE.20) GO TO 2; 1 CONTINUE;"
        f"2 {show('3I5', 'N,J,I')}"
    )


_X, _ARRAY = "3H X=,E16.7", "DIMENSION A(12),K(4)"
_COPIED = "COMMON I; I=1; CALL S(I,I); {0}; END; SUBROUTINE S({1}); COMMON I; J=J+1; K=K+10; {0}; RETURN"
_NAMED = "NAMELIST/IN/I,X; READ(5,IN); WRITE(6,IN)"

# By the opening of each title: the statements, and any data cards.
JOBS = {
    "overflow:": f"A=-1.E50; B=1.E50; X=A*B; CALL OVERFL(I); CALL OVERFL(J); {show(_X + '/2I3,Z9', 'X,I,J,X')}",
    "underflow:": f"A=1.E-50; X=A*A; CALL OVERFL(I); {show(_X + '/I3', 'X,I')}",
    "divide check: -3": f"A=-3.; B=0.; X=A/B; CALL DVCHK(I); CALL DVCHK(J); {show(_X + '/2I3', 'X,I,J')}",
    "divide check: 0.": f"A=0.; X=A/A; {show(_X, 'X')}",
    "integer divide check": f"I=7; J=0; K=I/J; L=MOD(I,J); {show('2I12', 'K,L')}",
    "12 divide checks": f"Z=0.; DO 1 I=1,12; X=FLOAT(I)/Z; 1 {show('I3', 'I')}",
    "SQRT(-4.) in a sub": f"CALL SUB(-4.,X); {show(_X, 'X')}; END; SUBROUTINE SUB(A,X); X=SQRT(A); RETURN",
    "bad character in I": (f"READ(5,1) I,X; 1 FORMAT(I5,F7.2); {show('I7,F10.2', 'I,X')}", "  1A3  1.2X5"),
    "end of file without": (f"1 READ(5,99) I; {show('I5', 'I')}; GO TO 1", "    1"),
    "(1.,2.)/(0.,0.)": f"COMPLEX A,B; A=(1.,2.); B=(0.,0.); A=A/B; {show('1X,2E16.7', 'A')}",
    "I: 0,": "INTEGER*2 H; H=-7; I=-2147483647-1;" + show("I3,3I2,I12,I4", "0,-5,123,-12,I,H"),
    "Z: 255": "I=255;" + show("1X,Z2,1H/,Z1,1H/,Z8,1H/,Z11,1H/,Z18", "I,I,I,I,1.D0"),
    "A: ABCD": "REAL*8 D; LOGICAL*1 L; DATA I,D,L/'ABCD','ABCDE','Q'/;"
    + show("1X,A2,1H/,A4,1H/,A6,1H/,A8,1H/,A1", "I,I,I,D,L"),
    "L: .TRUE.": "LOGICAL T,F; T=.TRUE.; F=.FALSE.;" + show("1X,2L3,2Z9", "T,F,T,F"),
    "G12.4 with": "LOGICAL T; COMPLEX C; T=.TRUE.; C=(1.5,-2.);" + show("1X,4G12.4", "42,T,C"),
    "wrong type": show("1X,I12,E14.6,F8.2,I12,D14.6,E14.6", "1.5,42,42,1.5D0,1.5,1.5D0"),
    "minus zero": "Z=0.; X=-Z;" + show("1X,F6.2,Z9,F6.2", "X,X,-0.001"),
    "READ past column": (f"K=9; READ(5,1) I,J,K; 1 FORMAT(70X,3I5); {show('3I6', 'I,J,K')}", "0".ljust(74) + "1    2"),
    "READ into H": ("READ(5,99);" + show("1X,3HABC,'DEF'"), " UVWXYZ"),
    "a run-time FORMAT": "DIMENSION F(3); DATA F/'(1X,I3,K3)'/; I=1; WRITE(6,F) I,I;" + show("5H NEXT"),
    "WRITE on unit 20": "I=1; WRITE(20,99) I;" + show("I3", "I"),
    "WRITE on unit 100": "I=1; N=100; WRITE(N,99) I;" + show("I3", "I"),
    "binary READ of 3": "I=1; L=9; WRITE(1) I,I; REWIND 1; READ(1) J,K,L;" + show("3I3", "J,K,L"),
    "READ again": "READ(5,99,END=1); 1 READ(5,99,END=2);" + show("5H DONE") + "; 2 STOP",
    "STOP 123": f"PAUSE 7; {show('3H ON')}; STOP 123",
    "DO I=1,M": loop("1,5", "M=3"),
    "DO I=1,9": loop("1,9", "I=I+1"),
    "index after DO": f"{_ARRAY}; DO 1 I=1,5; 1 A(I)=0.; WRITE(1) (A(J),J=1,3); {show('2I5', 'I,J')}",
    "computed GO TO": f"DO 2 J=1,2; I=3*J-3; GO TO (1,2),I; {show('I3,13H FELL THROUGH', 'I')}; 1 CONTINUE; 2 CONTINUE",
    "integers:": "INTEGER*2 H; I=2147483647; J=100000; K=-7; M=-1; N=2; A=3.E9; B=-2.7; C=1.E20; H=40000;"
    + show("1X,11I12", "I+1,J*J,K/N,MOD(K,N),N**M,M**(3*M),N**31,IFIX(A),IFIX(B),IFIX(C),H"),
    "F(1.)+F(1.)": "LOGICAL L; COMMON N; L=.FALSE.; X=F(1.)+F(1.); WRITE(6,99) N; IF(L.AND.F(1.).GT.0.) X=0.;"
    f"{show('I3', 'N')}; END; FUNCTION F(X); COMMON N; N=N+1; F=X; RETURN",
    "CALL S(I,I)": _COPIED.format(show("I3", "I"), "J,K"),
    "the same with": _COPIED.format(show("I3", "I"), "/J/,/K/"),
    "CALL S(2.)": f"CALL S(2.); X=2.; {show('F5.1', 'X')}; END; SUBROUTINE S(A); A=A+1.; RETURN",
    "SIGN(2.,-0)": "Z=0.; Z=-Z;"
    + show("6Z9", "SIGN(2.,Z),AINT(-0.5),AINT(12345.678),AMOD(-7.5,2.),AMOD(1.E9,7.),DIM(1.,2.)"),
    "NAMELIST output": f"{_ARRAY}; REAL*8 D; COMPLEX C; LOGICAL L; INTEGER*2 H; NAMELIST/OUT/I,X,Y,Z,D,C,L,H,A,K;"
    "DATA A,K/12*1.5,1,2,3,4/; I=-5; X=.1; Y=1.E10; Z=0.; D=1.D0/3.D0; C=(1.,-2.); L=.TRUE.; H=3; WRITE(6,OUT)",
    "NAMELIST input with an unknown": (_NAMED, " &IN I=1,Q=2,X=3 &END"),
    "NAMELIST input: repeat": (
        f"{_ARRAY}; COMPLEX C; REAL*8 T; NAMELIST/IN/K,C,T,X; K(4)=1; READ(5,IN);"
        + show("4I4,2F6.2,1X,A8,F8.2", "K,C,T,X"),
        " &OTHER X=5. &END",
        " &IN K=2*7,K(3)=9,C=(1.5,-2.),T='ABCDEFGH',X=12 &END",
    ),
    "NAMELIST input with a blank": (
        "NAMELIST/IN/K,X; READ(5,IN);" + show("I8,E14.6", "K,X"),
        " &IN K=12 , X=1.5E1 , &END",
    ),
    "constants in Z": "REAL*8 A,B,C,D; A=0.1; B=0.1D0; C=3.14159265358979; D=1.D0*3.14159265; X=0.1D0;"
    + show("4Z17,Z9", "A,B,C,D,X"),
    "I=16777217": "REAL*8 B,C,D,E; I=16777217; B=I; X=I; C=FLOAT(I); D=DFLOAT(I); Y=SNGL(2.D0/3); A=1./3.; E=A*A;"
    + show("Z17,Z9,2Z17,Z9,Z17", "B,X,C,D,Y,E"),
    "DSQRT(2.D0)": "REAL*8 A,B; A=DSQRT(2.D0); B=DFLOAT(3);" + show("2Z17", "A,B"),
    "SQRT(2.D0)": "REAL*8 A; A=SQRT(2.D0);" + show("Z17", "A"),
    "a real subscript": f"{_ARRAY}; A(2)=2.; A(3)=3.; X=A(2.7); {show('F4.1', 'X')}",
    "COMMON X,D": "REAL*8 D; COMMON X,D; D=1.;" + show("F4.1", "D"),
    "DATA text": "DIMENSION K(3); REAL*8 D; DATA K/'ABCDEFGHIJ'/,D/'AB'/,I/Z1A/;" + show("3Z9,Z17,Z9", "K,D,I"),
    "comparing text": "DATA IA,IB,IZ,I1,IS,A,B/'A','B','Z','1',' ','A','B'/;"
    + show("4L2", "IA.LT.IB,IZ.LT.I1,IS.LT.IA,A.LT.B"),
    "G12.4 of": show("1X,7(G12.4,1H/)", "0.09999,0.1,0.99996,9999.4,9999.6,10000.,10001."),
    "F6.2 of": show("1X,3(F6.2,1H/),2(F5.0,1H/),E10.3,1H/", "-0.001,-1.E-10,1.E-10,0.4,0.,0."),
    "direct access": "DEFINE FILE 8(5,10,U,IV); I=6; WRITE(8'I) I;" + show("5H NEXT"),
    "12 illegal": ("READ(5,99) I;" + show("I12", "I"), "X" * 12),
}


def rebuilt(title):
    """The statements and data cards of a probe. Those of a family are made from the title itself."""
    if found := [given for opening, given in JOBS.items() if title.startswith(opening)]:
        return (found[0],) if isinstance(found[0], str) else found[0]
    if match := re.match(r"DO I=([-0-9,]+):", title):
        return (loop(match[1]),)
    if match := re.fullmatch(r"([XD])=(\S+)(?: with (.*))?", title):
        name, expression, settings = match.groups("")
        kind, form = ("REAL*8 D,Z", "3H D=,D24.16,Z18") if name == "D" else ("REAL X", _X + ",Z10")
        return (f"{kind}; {settings.replace(',', ';')}; {name}={expression}; {show(form, f'{name},{name}')}",)
    if match := re.fullmatch(r"WRITE \((.*)\) with (\d+) items of 1.5", title):
        return ("X=1.5;" + show(match[1], ",".join("X" * int(match[2]))),)
    field, kind, fields = re.fullmatch(r"READ \((.*)\) into (.*), shown in Z: (.*)", title).groups()
    form = "Z5" if kind == "INTEGER*2" else "Z9"
    statements = f"{kind} V; 1 READ(5,2,END=3) V; 2 FORMAT({field}); {show(form, 'V')}; GO TO 1; 3 STOP"
    return statements, *re.findall(r"\[(.*?)\]", fields)


def cases():
    """The compilers refused a few probes, which we accept. They printed nothing, and are left out."""
    for title, records in PROBES.items():
        compilers = re.search(r" \[([GH][GH0-2 ]*)\]$", title)
        for dialect in sorted({name[0].lower() for name in (compilers[1] if compilers else "G").split()}):
            if records:
                yield pytest.param(
                    title, title[: compilers.start()] if compilers else title, dialect, id=f"{dialect}:{title[:40]}"
                )


@pytest.mark.parametrize(("heading", "title", "dialect"), list(cases()))
def test_each_probe(heading, title, dialect):
    statements, *data = rebuilt(title)
    control = [f"//PROBE EXEC FORT{dialect.upper()}CLG", "//FORT.SYSIN DD *"]
    go = ["/*", "//GO.FT01F001 DD UNIT=SYSDA", "//GO.FT08F001 DD UNIT=SYSDA", "//GO.SYSIN DD *", *data, "/*"]
    result = run(*control, *cards_of(f"{statements}; END"), *go)
    lines = [line for line in result.listing.splitlines() if heading in _IN_FULL or not _ROUND_A_MESSAGE.match(line)]
    assert lines == [record for record in PROBES[heading] if not _TRACEBACK.match(record)]
    assert result.status == title.startswith("12 divide checks")


@pytest.mark.parametrize("dialect", ["g", "h"])
def test_every_recorded_expression(dialect):
    table = rows("vectors/system360-expressions.tsv")
    sets = re.findall(r"# Set \d: (.*)", (DATA / "vectors/system360-expressions.tsv").read_text())
    data = ["".join(f"{pair[2:]:>{16 if pair[0] in 'PQ' else 8}}" for pair in line.split()) for line in sets]
    program = (
        f"REAL*8 P,Q,R({len(table)}); 1 READ(5,2,END=4) A,B,C,E,P,Q,I,J; 2 FORMAT(4Z8,2Z16,2I8);"
        + "".join(f"R({number})={row[0]};" for number, row in enumerate(table, 1))
        + "WRITE(6,3) R; 3 FORMAT(Z17); GO TO 1; 4 STOP; END"
    )
    # The recording has plus zero for minus zero.
    results = job(program, data, "ibm360", dialect).listing.replace("8" + "0" * 15, "0" * 16).split()
    recorded = [h if dialect == "h" and h != "=" else g for _, g, h in table]
    assert [" ".join(results[row :: len(table)]) for row in range(len(table))] == recorded


@pytest.mark.parametrize("dialect", ["g", "h"])
@pytest.mark.parametrize("in_data", [False, True])
def test_every_recorded_constant(dialect, in_data):
    table = rows("vectors/system360-constants.tsv")
    short, long = ([row for row in table if ("D" in row[0]) == is_long] for is_long in (False, True))
    program = f"REAL S({len(short)}); REAL*8 D({len(long)});"
    for name, part in (("S", short), ("D", long)):
        form = "DATA {}({})/{}/;" if in_data else "{}({})={};"
        program += "".join(form.format(name, number, row[0]) for number, row in enumerate(part, 1))
    listing = job(program + show("Z17", "S,D") + "; END", (), "ibm360", dialect).listing
    assert listing.split() == [row[1 + (dialect == "h")] for row in short + long]


@pytest.mark.parametrize("action", ["write", "read"])
def test_every_recorded_integer_field(action):
    table = [row[1:] for row in rows("vectors/system360-integer.tsv") if row[0] == action]
    transfers = "READ(5,3) I; WRITE(6,F) I" if action == "write" else "READ(5,F) I; WRITE(6,3) I"
    program = f"DIMENSION F(5); 1 READ(5,2,END=4) F; 2 FORMAT(5A4); {transfers}; 3 FORMAT(Z8); GO TO 1; 4 STOP; END"
    if action == "write":
        data, recorded = [(f"(1H|,{form},1H|)", word) for form, word, _ in table], [row[2] for row in table]
    else:
        data, recorded = [(f"({form})", field[1:-1]) for form, _, field in table], [row[1] for row in table]
    assert job(program, [card for pair in data for card in pair], "ibm360").listing.splitlines() == recorded
