"""Obeys the FORTRAN that `sources` writes, in mpmath, with each constant as it is written and each test exact."""

import re

import mpmath
from mpmath import mpf

FUNCTIONS = {"SQRT": mpmath.sqrt, "EXP": mpmath.exp, "ALOG": mpmath.log, "ATAN": mpmath.atan}
FUNCTIONS |= {"SIN": mpmath.sin, "COS": mpmath.cos, "ABS": abs, "AMAX1": max}
_OTHERS = {"CMPLX": mpmath.mpc, "REAL": mpmath.re, "AIMAG": mpmath.im, "CABS": abs, "CSQRT": mpmath.sqrt}
_OTHERS |= {"CEXP": mpmath.exp, "CLOG": mpmath.log, "CONJG": mpmath.conj, "FLOAT": mpf}
CONSTANT = re.compile(r"[0-9]+\.[0-9]*")
HEADING = re.compile(r"(SUBROUTINE|FUNCTION) (\w+)\(?([^)]*)\)?")
_SIGNS = {".LT.": "<", ".LE.": "<=", ".GT.": ">", ".GE.": ">=", ".EQ.": "==", ".NE.": "!=", ".OR.": " or "}


def _exact(value):
    """Drops mpmath's own rounding, so that a tie stays a tie."""
    return mpf(mpmath.nstr(value, 250)) if abs(value) > 1e-250 else mpf(0)


class _Unit(dict):
    """Its names. Each variable is a dict by subscripts, so that it can be shared; a scalar's are ()."""

    def __init__(self, job, statements):
        self.job, self.statements = job, statements

    def __missing__(self, name):
        return self.setdefault(name, {})

    def value(self, text):
        def term(found):
            name = found[1]
            return f"call('{name}')(" if found[2] else f"own['{name}'][()]"

        text = re.sub(r" (\.[A-Z]+\.) ", lambda sign: _SIGNS[sign[1]], text)
        text = CONSTANT.sub(r"mpf('\g<0>')", re.sub(r"([A-Z]\w*)(\()?", term, text))
        return eval(text, {"mpf": mpf, "own": self, "call": self.callable})

    def callable(self, name):
        if name in self.job.units:
            return lambda *values: self.job.call(name, [{(): value} for value in values])[name][()]
        if known := FUNCTIONS.get(name) or _OTHERS.get(name):
            return known
        return self[name] if callable(self[name]) else lambda *subscripts: self[name][subscripts]

    def assign(self, target, text):
        name, _, inside = target.rstrip(")").partition("(")
        if name.startswith("F") and inside:
            self[name] = lambda value: self.job.within(self, {inside: {(): value}}).value(text)
        else:
            value = int(_exact(self.value(text))) if name[0] in "IJKLMN" else self.value(text)
            self[name][self.value(f"({inside},)") if inside else ()] = value

    def run(self):
        labels = {label: at for at, (label, _) in enumerate(self.statements)}
        at, loops = 0, []
        while (text := self.statements[at][1]) not in ("RETURN", "STOP"):
            if found := re.fullmatch(r"DO (\d+) (\w+)=(.+)", text):
                first, last = self.value(found[3])
                self[found[2]][()] = first
                loops.append((at, labels[found[1]], self[found[2]], last))
            elif label := self.obey(text):
                at = labels[label]
                loops = [loop for loop in loops if loop[0] < at <= loop[1]]
                continue
            while loops and loops[-1][1] == at:
                start, _, index, last = loops[-1]
                index[()] += 1
                at = start if index[()] <= last else loops.pop()[1]
            at += 1

    def obey(self, text):
        """Gives the label to go to, if any."""
        if found := re.fullmatch(r"IF \((.+)\) (\d+),(\d+),(\d+)", text):
            return found[3 + int(mpmath.sign(_exact(self.value(found[1]))))]
        if found := re.fullmatch(r"IF \((.+?)\) ([A-Z].*)", text):
            return self.value(found[1]) and self.obey(found[2])
        if text.startswith("GO TO "):
            return text[6:]
        if found := re.fullmatch(r"CALL (\w+)\(?([^)]*)\)?", text):
            given = [self[part] if part.isalpha() else {(): self.value(part)} for part in found[2].split(",") if part]
            self.job.call(found[1], given)
        elif text.startswith("COMMON "):
            self.update((name, self.job.common[place]) for place, name in enumerate(re.findall("[A-Z]+", text)[1:]))
        elif text.startswith("READ "):
            self.assign(text.split()[-1], next(self.job.data))
        elif "=" in text:
            self.assign(*text.split("="))
        return None


class Job:
    def __init__(self, units, data):
        """A unit is a list of labels and statements. The main program is the first."""
        self.data, self.common = iter(data), _Unit(self, [])
        self.units = {HEADING.match(unit[0][1])[2]: unit for unit in units[1:]}
        self.main = _Unit(self, units[0])
        self.main.run()

    def within(self, outer, names, statements=()):
        unit = _Unit(self, statements)
        unit.update({**outer, **names})
        return unit

    def call(self, name, arguments):
        dummies = filter(None, HEADING.match(self.units[name][0][1])[3].split(","))
        unit = self.within({}, dict(zip(dummies, arguments, strict=True)), self.units[name])
        unit.run()
        return unit
