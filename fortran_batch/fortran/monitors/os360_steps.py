"""The steps of an OS/360 job, each with its DD cards and the COND= tests that may bypass it."""

from __future__ import annotations

import operator
import re
from collections.abc import Sequence

from fortran_batch.diagnostics import Place
from fortran_batch.fortran.monitors.jcl import Statement

UNIT = re.compile(r"FT([0-9]{2})F([0-9]{3})")
_NAMES_MEMBER = re.compile(r" +(?:NAME|ALIAS) +([A-Z@#$][A-Z0-9@#$]*)")
_TEST = re.compile(r"\(([0-9]{1,4}),(GT|GE|EQ|LT|LE|NE)(?:,([A-Z0-9@#$.]+))?\)")


class Step:
    def __init__(self, card: Statement, procedure: Sequence[Statement] = (), job_condition: str = ""):
        """`procedure` has the statements of the one that it calls, if that is in the deck."""
        self.place, self.label = card.place, card.name
        self.name = card.operands.removeprefix("PROC=").partition(",")[0]
        self.programs = " ".join(each.operands for each in procedure if each.operation == "EXEC")
        # The procedure's own DD cards for units, and its name for the step that has them.
        self.defaults: dict[str, list[Statement]] = {}
        self.go = inner = "GO"
        for each in procedure:
            inner = each.name if each.operation == "EXEC" else inner
            if UNIT.fullmatch(each.name):
                self.defaults[each.name], self.go = [each], inner
        self.condition = card.keyword("COND") + job_condition
        self.go_condition = card.keyword(rf"COND\.{re.escape(self.go)}")
        # By name: each DD, with those that are joined to it.
        self.definitions: dict[str, list[Statement]] = {}

    def add(self, statement: Statement) -> None:
        if statement.operation == "DD":
            name = statement.name or next(reversed(self.definitions), "SYSIN")
            inner, _, own = name.rpartition(".")
            name = f"GO.{own}" if inner and (inner == self.go or UNIT.fullmatch(own)) else name
        else:
            name = "GO.SYSIN" if self.inputs("(?!GO|LKED)") else "SYSIN"
        self.definitions.setdefault(name, []).append(statement)

    def inputs(self, prefix: str) -> list[Statement]:
        """The SYSIN of those steps of the procedure whose names begin so."""
        named = self.definitions.items()
        return [each for name, joined in named if re.fullmatch(rf"{prefix}(\w+\.)?SYSIN", name) for each in joined]

    def data_sets(self) -> list[str]:
        return [each.data_set for joined in (self.defaults | self.definitions).values() for each in joined]

    def members(self) -> list[str]:
        """The names under which it stores a program that it links."""
        stored = [joined[0].data_set for name, joined in self.definitions.items() if name.endswith("SYSLMOD")]
        cards = (card.image for joined in self.definitions.values() for each in joined for card in each.cards or ())
        named = [found[1] for found in map(_NAMES_MEMBER.match, cards if stored else ()) if found]
        return re.findall(r"\(([^)]+)\)", "".join(stored)) + named


def steps_of(job: Sequence[Statement]) -> list[Step]:
    steps: list[Step] = []
    procedures: dict[str, list[Statement]] = {}
    defining, condition = None, ""
    for statement in job:
        if statement.operation == "JOB":
            condition = statement.keyword("COND")
        elif statement.operation in ("PROC", "PEND"):
            defining = statement.name if statement.operation == "PROC" else None
        elif defining is not None:
            procedures.setdefault(defining, []).append(statement)
        elif statement.operation == "EXEC":
            steps.append(Step(statement, procedures.get(Step(statement).name, ()), condition))
        elif statement.operation in ("DD", "") and statement.name not in ("JOBLIB", "JOBCAT"):
            steps = steps or [nameless_step(statement.place)]
            steps[-1].add(statement._replace(operands=_referred(statement, steps)))
    return steps


def nameless_step(place: Place) -> Step:
    return Step(Statement(place, "", "EXEC", ""))


def _referred(statement: Statement, steps: Sequence[Step]) -> str:
    """DSN=*.STEP.DD stands for that card's data set, which may have had no name. It is given one on both cards."""
    if not (reference := statement.data_set).startswith("*."):
        return statement.operands
    *path, own = reference.split(".")[1:]
    for step in reversed(steps):
        joined = step.definitions.get(f"GO.{own}") or step.definitions.get(own)
        if joined and (not path or path[0] in (step.label, step.go)):
            if not joined[0].data_set:
                joined[0] = joined[0]._replace(operands=f"{joined[0].operands},DSN=&&{step.label}.{own}")
            return statement.operands.replace(reference, joined[0].data_set)
    return statement.operands


def bypass(condition: str, return_codes: Sequence[tuple[str, int]]) -> str:
    """Why a step with this COND= is not run, or nothing. The codes are the earlier steps', each with its name."""
    if re.search(r"(^|\(|\),)ONLY\b", condition):
        return "it is only for a job that has ended abnormally"
    for limit, relation, named in _TEST.findall(condition):
        for name, code in return_codes:
            if named in ("", name, name.partition(".")[0]) and getattr(operator, relation.lower())(int(limit), code):
                return f"the return code of {name.strip('.') or 'an earlier step'} was {code}"
    return ""
