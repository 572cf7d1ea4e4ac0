"""Random source jobs. Each sets P and Q, and prints them.

Semicolons part statements, a colon follows a label, and a bar starts a subprogram. Names from Z are complex, and
those from F are functions.
"""

import re

from mpmath import mpf

from fortran_batch.machines import MACHINES
from tests.benchmarks.verdicts.obey import CONSTANT, FUNCTIONS, HEADING, Job
from tests.benchmarks.verdicts.problems import Problem, Result

_GAUSS = (
    "|SUBROUTINE SOLVE(C,X,N); DIMENSION C(8,9),X(8); M=N+1; DO 4 K=1,N; L=K; DO 1 I=K,N;"
    "IF (ABS(C(I,K)) .GT. ABS(C(L,K))) L=I; 1:CONTINUE; DO 2 J=K,M; T=C(K,J); C(K,J)=C(L,J); 2:C(L,J)=T; DO 4 I=1,N;"
    "IF (I .EQ. K) GO TO 4; T=C(I,K)/C(K,K); DO 3 J=K,M; 3:C(I,J)=C(I,J)-T*C(K,J); 4:CONTINUE; DO 5 I=1,N;"
    "5:X(I)=C(I,M)/C(I,I)"
)
_SIMPSON = (
    "|FUNCTION FSIMP(U,V,N); H=(V-U)/FLOAT(2*N); S=0.; DO 1 I=1,N; X=U+H*FLOAT(2*I-1);"
    "1:S=S+FUN(X-H)+4.*FUN(X)+FUN(X+H); FSIMP=S*H/3."
)
_SERIES = "P=1.; T=1.; Q=0.; 1:Q=Q+1.; T=T*X/Q; P=P+T; IF (ABS(T) .GT. TOL*ABS(P)) GO TO 1"


def _number(random, low, high):
    return f"{10 ** random.uniform(low, high):.{max(3, 4 - int(low))}f}"


def _formula(random, depth, operators):
    """Of A and B, which are positive; and so is it, without a minus."""
    if not depth:
        return random.choice(("A", "B", _number(random, -1, 1)))
    if random.random() < 0.25:
        name, inner = random.choice(("SQRT", "ATAN")), _formula(random, depth - 1, "+*/")
        return f"{name}({inner})"
    return (
        f"({_formula(random, depth - 1, operators)}{random.choice(operators)}{_formula(random, depth - 1, operators)})"
    )


def _equations(order, diagonal):
    fill = (
        f"DO 2 I=1,{order}; C(I,{order + 1})=B; DO 1 J=1,{order}; 1:C(I,J)=A/FLOAT(I+J-1); 2:C(I,I)=C(I,I)+{diagonal}"
    )
    return f"{fill}; CALL SOLVE(C,X,{order}); P=X(1); Q=X({order}){_GAUSS}"


def _benign(random):
    given = f"A={_number(random, -1, 1)}; B={_number(random, -1, 1)}"
    tolerance, count = f"TOL={_number(random, -5.5, -3)}", random.randint(3, 12)
    first, second, third = (_formula(random, depth, "+*/") for depth in (3, 2, 2))
    return random.choice(
        [
            f"{given}; P={first}; Q={_formula(random, 3, '+-*/')}",
            f"{given}; P=0.; Q=0.; DO 1 I=1,{count * 5}; Q=Q+1.; 1:P=P+A/(Q*Q)",
            f"{given}; P=1.; DO 1 I=1,{count}; 1:P=P*A+B; Q=SIN(A)**2+COS(B)**2",
            f"F(A)={second}; {given}; IF (F(A)-F(B)) 1,2,2; 1:B=F(F(B)); 2:P={third}; Q=AMAX1(F(P),A)",
            f"{given}; {tolerance}; P=A; 1:T=P; P=0.5*(P+A/P); IF (ABS(P-T)-TOL*P) 2,2,1; 2:Q=EXP(ALOG(P)*3.)",
            f"{given}; {tolerance}; X=A; {_SERIES}",
            f"{given}; P=1.; T=1.; DO 1 I=1,60; T=T*A/FLOAT(I); Q=P; P=P+T; IF (P .EQ. Q) GO TO 2; 1:CONTINUE; 2:Q=P*B",
            f"F(X)=X**3+B*X-A; {given}; {tolerance}; P=0.; Q=3.; 1:T=(P+Q)/2.; IF (F(T)) 2,2,3; 2:P=T; GO TO 4; 3:Q=T;"
            "4:IF (Q-P .GT. TOL) GO TO 1",
            f"COMMON B; {given}; {tolerance}; N=1; Q=0.; 1:N=N*2; P=Q; Q=FSIMP(0.,A,N);"
            f"IF (ABS(P-Q) .GT. TOL*Q) GO TO 1{_SIMPSON}|FUNCTION FUN(X); COMMON B; A=X+1.; FUN={second}",
            f"DIMENSION C(8,9),X(8); {given}; {_equations(random.randint(2, 6), 'A')}",
            f"DIMENSION X(12); {given}; DO 1 I=1,{count}; 1:X(I)=2.+SIN(A*FLOAT(I)+B); CALL SORT(X,{count}); P=X(2);"
            f"Q=X({count})|SUBROUTINE SORT(X,N); DIMENSION X(12); DO 1 I=1,N; DO 1 J=I,N;"
            "IF (X(I) .LE. X(J)) GO TO 1; T=X(I); X(I)=X(J); X(J)=T; 1:CONTINUE",
            f"DIMENSION Y(12); {given}; DO 1 I=1,12; 1:Y(I)=SQRT(FLOAT(I)*B); K=A+1.; Q=A+1.-FLOAT(K);"
            "P=Y(K)+Q*(Y(K+1)-Y(K))",
            f"{given}; Z=CMPLX(A,B); DO 1 I=1,{count}; 1:Z=CMPLX(A,B)+1./(1./Z+CMPLX(0.,0.1)); P=REAL(Z); Q=CABS(Z)",
            f"{given}; {tolerance}; ZA=CMPLX(A,B); Z=ZA; 1:ZD=(Z*Z-ZA)/(2.*Z); Z=Z-ZD; IF (CABS(ZD) .GT. TOL) GO TO 1;"
            "P=AIMAG(Z); Q=REAL(CEXP(CLOG(ZA)/2.)+CSQRT(CONJG(ZA)))",
        ]
    )


def _treacherous(random):
    small, large, plain = _number(random, -9, -1), _number(random, 1, 6), _number(random, -1, 1)
    tolerance, step = f"TOL={_number(random, -7, -4)}", random.choice(("0.1", "0.05", "0.02", "0.125", "0.3"))
    return random.choice(
        [
            f"B={large}; A={plain}; Q=SQRT(B*B+4.*A); P=(Q-B)/2.",
            f"A={small}; Q=COS(A); P=(1.-Q)/(A*A)",
            f"F(X)=ALOG(X); A={small}; B={_number(random, 0, 2)}; Q=B+A; P=(F(Q)-F(B))/A",
            f"A={_number(random, 0.5, 1.4)}; {tolerance}; X=-A; {_SERIES}",
            f"P=1.-EXP(-1.); Q=0.; DO 1 I=1,{random.randint(5, 22)}; Q=Q+1.; 1:P=1.-Q*P",
            f"DIMENSION X(10); A={large}; DO 1 I=1,10; 1:X(I)=A+0.1*FLOAT(I); CALL STAT(X,P,Q); IF (P .LT. 0.) P=0."
            "|SUBROUTINE STAT(X,V,S); DIMENSION X(10); V=0.; S=0.; DO 1 I=1,10; V=V+X(I)**2; 1:S=S+X(I);"
            "V=(V-S*S/10.)/9.",
            f"A={_number(random, -2, 0)}; P=0.; DO 1 I=1,{random.randint(500, 6000)}; 1:P=P+A; Q=P*P",
            f"P={_number(random, -1, -0.1)}; DO 1 I=1,{random.randint(10, 70)}; Q=P; 1:P=FMAP(P)"
            f"|FUNCTION FMAP(X); {random.choice(('FMAP=3.9*X*(1.-X)', 'FMAP=1.9*X; IF (X .GT. 0.5) FMAP=1.9-FMAP'))}",
            f"A=1.7; B=1.7+{small}; Q={_formula(random, 2, '+*/')}; P=Q*B-Q*A",
            f"DIMENSION C(8,9),X(8); A={plain}; B=1.; {_equations(random.randint(3, 8), '0.')}",
            f"H={step}; A={plain}; P=1.; Q=0.; 1:P=P+H*A*P/9.; Q=Q+H; IF (Q-3.) 1,2,2; 2:CONTINUE",
            f"H={step}; A={plain}; Q=H*{random.randint(3, 40)}.; N=Q/H; P=0.; DO 1 I=1,N; 1:P=P+A",
            f"A={plain}; B={small}; Q=A+B; P=A; IF (Q .NE. A) P=(Q*Q-A*A)/(Q-A)",
            f"COMMON A; A={plain}; {tolerance}; P=A+1.; DO 1 I=1,40; Q=FUN(P); IF (ABS(Q) .LT. TOL**2) GO TO 2;"
            "1:P=P-Q/(3.*(P-A)**2); 2:Q=P*P|FUNCTION FUN(X); COMMON A; FUN=((X-3.*A)*X+3.*A*A)*X-A**3",
            f"B={large}; A={plain}; ZB=CMPLX(B,A); Z=CSQRT(ZB*ZB+CMPLX(A,1.))-ZB; P=REAL(Z); Q=AIMAG(Z)",
            f"A={small}; B={plain}; Z=CMPLX(A,A*B); Z=(CEXP(Z)-1.)/Z; P=CABS(Z); Q=REAL(Z)",
        ]
    )


def _units(random, text):
    """The statements of each unit, and the data cards. The work may move to a subroutine, and its numbers to cards."""
    data = []

    def read(found):
        data.append(found[2])
        return f"READ (5,98) {found[1]}"

    main, *others = text.split("|")
    if random.random() < 0.4:
        main = re.sub(r"\b(A|B|TOL)=([0-9.]+)(?=;)", read, main) + "; 98:FORMAT (F30.0)"
    moves = [("CALL WORK(P,Q)", "WORK(P,Q)"), ("COMMON P,Q; CALL WORK", "WORK; COMMON P,Q")]
    if random.random() < 0.4:
        call, heading = random.choice(moves[: 1 if "COMMON" in text else 2])
        main, others = call, [f"SUBROUTINE {heading}; {main}", *others]
    units = [f"{main}; WRITE (6,99) P,Q; STOP", *(f"{other}; RETURN" for other in others)]
    return [[part.strip().rpartition(":")[::2] for part in unit.split(";")] for unit in units], data


def _declared(unit, is_double, has_short_constants):
    """With its types, and in double precision if that is asked."""
    is_headed = bool(heading := HEADING.match(unit[0][1]))
    expressions = " ".join(text for _, text in unit[is_headed:] if not text.startswith("FORMAT"))
    names = set(re.findall(r"\b(?:[A-HP-Z]|Z[A-Z]|TOL|FUN|FMAP|FSIMP)\b", f"{expressions} {heading and heading[3]}"))
    names = sorted(name for name in names - {heading and heading[2]} if is_double or name[0] == "Z")
    types = [("", f"{'DOUBLE PRECISION' if is_double else 'COMPLEX'} {','.join(names)}")] * bool(names)

    def doubled(text):
        text = re.sub("|".join(FUNCTIONS), lambda name: "D" + re.sub("^A(?=LOG|MAX)", "", name[0]), text)
        text = re.sub(r"FLOAT\([^)]*\)", r"DBLE(\g<0>)", re.sub("^FUNCTION", r"DOUBLE PRECISION \g<0>", text))
        is_kept = text.startswith("FORMAT") or (has_short_constants and not re.search(r"(EXP|FSIMP)\(-?\d", text))
        return text.replace("(F30", "(D30") if is_kept else CONSTANT.sub(r"\g<0>D0", text)

    unit = [(label, doubled(text) if is_double else text) for label, text in unit]
    output = [("99", f"FORMAT (1X,{'D' if is_double else 'E'}18.7)")] * (not is_headed)
    return [*unit[:is_headed], *types, *unit[is_headed:], *output, ("", "END")]


def source_job(random, is_ill):
    text, machine = (_treacherous if is_ill else _benign)(random), random.choice(list(MACHINES))
    units, data = _units(random, text)
    # The 7090's library cannot read or print a double.
    precision = random.random() < 0.3 and "CMPLX" not in text and machine != "ibm7090", random.random() < 0.3
    cards = []
    for label, text in (statement for unit in units for statement in _declared(unit, *precision)):
        cards += [f"{label:>5} {text[:66]}", *(f"     1{text[at : at + 66]}" for at in range(66, len(text), 66))]

    def results(run):
        names = Job(units, data).main
        lines = [re.sub("[DE] ?", "E", line.strip()) for line in run.listing.splitlines() if line.strip()][-2:]
        found = []
        for name, line in zip("PQ", lines, strict=True):
            printed = float(line) if re.fullmatch(r"[-+.0-9E]+", line) else float("nan")
            # The formulas' operands are near 1, so a true zero is set beside that.
            true = names[name][()] if abs(names[name][()]) > 1e-200 else mpf(0)
            found.append(Result(name, printed, true, abs(true) or mpf(1)))
        return found

    return Problem([*cards, *(f"{number:>30}" for number in data)], machine, results)
