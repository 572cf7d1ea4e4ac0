"""From a formula such as B(1)*EXP(-T/B(2)) to FUNCTION cards. FORTRAN takes any name for a zero; this does not."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from decimal import Context, Decimal

from fortran_batch.batch.job import ignore
from fortran_batch.characters import TYPOGRAPHY, fold_case
from fortran_batch.diagnostics import BatchError, Place, counted
from fortran_batch.fortran.lowering.intrinsics import INTRINSICS, in_double_precision
from fortran_batch.fortran.syntax import tree
from fortran_batch.fortran.syntax.units import parse_source
from fortran_batch.machines.storage import Kind

_VARIABLE = re.compile(r"(?<![\w.])[^\W\d]\w*(?![\w(])")
_LOGARITHM = re.compile(r"(?:[AD]?LOG|LN)(10)?\((\w+)\)")
_STATEMENT_WIDTH = 66
_HINTS = {"PI": "write 3.141592653589793D0", "LN": "the natural logarithm is LOG", "B": "write B(1), B(2) ..."}


def _refusal(message: str) -> BatchError:
    return BatchError(f"--model: {message}")


class Formula:
    """It may begin with `Y=`, or with `LOG(Y)=` or `LOG10(Y)=` to fit a logarithm."""

    def __init__(self, text: str):
        squeezed = "".join(fold_case(text.translate(TYPOGRAPHY)).split()).replace("^", "**")
        self.left, _, self.right = squeezed.rpartition("=")
        self.logarithm = _LOGARITHM.fullmatch(self.left)

    @property
    def variables(self) -> list[str]:
        return list(dict.fromkeys(_VARIABLE.findall(self.right)))

    def check_left_side(self, y_name: str) -> None:
        if (self.logarithm[2] if self.logarithm else self.left) not in ("", "Y", fold_case(y_name)):
            raise _refusal(f"before the equals sign there can be Y, LOG(Y) or LOG10(Y), but not {self.left}")

    def height(self, y: Decimal, where: str) -> Decimal:
        """What is to be fitted, for a y in the table."""
        if not self.logarithm:
            return y
        if y <= 0:
            raise _refusal(f"the y on {where} is {y}, which has no logarithm")
        return y.log10(Context(17)) if self.logarithm[1] else y.ln(Context(17))

    def cards(self, size: int, predictors: Sequence[str], warn: Callable[[str, str], None]) -> list[str]:
        """FUNCTION F, in double precision. A predictor goes by its name, or as X1, X2 ...; if it is alone, as X."""
        count = len(predictors)
        spellings = [f"X({number + 1})" for number in range(count)] if count > 1 else ["X"]
        names = {f"X{number}": spelling for number, spelling in enumerate(spellings, 1)}
        names |= {fold_case(name): spelling for name, spelling in zip(predictors, spellings, strict=True)}

        def renamed(variable: re.Match[str]) -> str:
            if variable[0] not in names and (variable[0] != "X" or count > 1):
                raise _unknown(variable[0], count)
            return names.get(variable[0], "X")

        statement = "F=" + in_double_precision(_VARIABLE.sub(renamed, self.right))
        pieces = range(0, len(statement), _STATEMENT_WIDTH)
        cards = [
            "      DOUBLE PRECISION FUNCTION F(B,X)",
            f"      DOUBLE PRECISION B({size}),{spellings[-1]}",
            *(("     1" if start else "      ") + statement[start : start + _STATEMENT_WIDTH] for start in pieces),
            "      RETURN",
            "      END",
        ]
        parts = list(tree.every_expression(_parsed(cards)))
        _check_names([part for part in parts if isinstance(part, tree.Name)], size, count)
        for written, value in _whole_quotients(parts):
            warn(
                "integer-division", f"--model: {written} is {value} in FORTRAN, being all integers; add a decimal point"
            )
        return cards


def _unknown(name: str, predictors: int) -> BatchError:
    variables = "X" if predictors == 1 else f"X1 to X{predictors}"
    usual = f"a model has B(1), B(2) ..., FORTRAN's functions, and {variables} or the names of the columns chosen by -x"
    return _refusal(f"{name} is an unknown name; {_HINTS.get(name, usual)}")


def _parsed(cards: Sequence[str]) -> tree.Expression:
    source = parse_source([Place("--model", number, image=card) for number, card in enumerate(cards, 1)], ignore)
    assignments = [part for part in tree.every_part(source.units) if isinstance(part, tree.Assignment)]
    if source.errors or len(assignments) != 1:
        raise _refusal(source.errors[0].message if source.errors else "it must be one formula")
    return assignments[0].value


def _integer(node: tree.Expression) -> int | None:
    """The value of an integer constant, perhaps signed or in parentheses."""
    node = tree.bare(node)
    if isinstance(node, tree.Sum) and len(node.links) == 1 and (value := _integer(node.links[0][1])) is not None:
        return -value if node.links[0][0] == "-" else value
    return int(node.digits) if isinstance(node, tree.Number) and node.kind is Kind.INTEGER else None


def _check_names(names: Sequence[tree.Name], size: int, predictors: int) -> None:
    used: dict[str, set[int]] = {"B": set(), "X": set()} if predictors > 1 else {"B": set()}
    for name in names:
        if name.arguments is None:
            if name.name != "X":
                raise _unknown(name.name, predictors)
        elif name.name in used:
            if len(name.arguments) != 1 or (number := _integer(name.arguments[0]) or 0) < 1:
                raise _refusal(f"{name.name} takes one subscript, a whole number from 1")
            used[name.name].add(number)
        elif name.name == "X":
            raise _refusal("X is the only predictor, and takes no subscript; is a * missing after it?")
        elif name.name not in INTRINSICS:
            raise _unknown(name.name, predictors)
        elif not INTRINSICS[name.name].accepts(len(name.arguments)):
            raise _refusal(f"{name.name} takes {counted(INTRINSICS[name.name].arity, 'argument')}")
    if (highest := max(used["B"], default=0)) != size:
        raise BatchError(f"--model has {counted(highest, 'parameter')}, and --start has {size}")
    if unused := set(range(1, size + 1)) - used["B"]:
        raise _refusal(f"B({min(unused)}) is never used, so no fit could find it")
    if (highest := max(used.get("X", ()), default=0)) > predictors:
        raise _refusal(f"X({highest}) is used, but -x chooses only {predictors} columns")


def _whole_quotients(parts: Sequence[tree.Expression]) -> Iterator[tuple[str, int]]:
    """Each division of integers that loses a remainder, and what it comes to."""
    for part in parts:
        if isinstance(part, tree.Power):
            base, exponent = _integer(part.base), _integer(part.exponent)
            if base and exponent and abs(base) > 1 and exponent < 0:
                yield f"{base}**({exponent})", 0
        elif isinstance(part, tree.Term):
            value = 1
            for operator, factor in part.links:
                if not (number := _integer(factor)):
                    break
                if operator == "/" and value % number:
                    yield f"{value}/{number}", int(value / number)
                    break
                value = value * number if operator == "*" else value // number
