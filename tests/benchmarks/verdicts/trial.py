"""One seeded case, audited and checked."""

from random import Random
from typing import NamedTuple

import mpmath

import fortran_batch
from fortran_batch.audit.deck import audit
from fortran_batch.batch.job import Setup
from fortran_batch.media.source import Source
from tests.benchmarks.verdicts import fits, sources
from tests.benchmarks.verdicts.problems import DIGITS

KINDS = (fits.polfit, fits.fitlos, fits.dgjfit, fits.llsqf, fits.nlsqf, fits.vc04, *[sources.source_job] * 2)


class Trial(NamedTuple):
    kind: str
    is_ill: bool
    deck: str
    machine: str
    word: str
    # Empty if mpmath bears the verdict out.
    fault: str


def trial(seed):
    kind, is_ill = KINDS[seed % len(KINDS)], bool(seed // len(KINDS) % 2)
    with mpmath.workdps(DIGITS):
        problem = kind(Random(seed), is_ill)
        deck = "".join(f"{card}\n" for card in problem.cards)
        verdict, *others = audit(Source.of_text(deck, "deck"), None, problem.machine, Setup()).verdicts
        path = next((other for other in others if other.subject == "The path"), None)
        fault = ""
        if verdict.word in ("sound", "doubtful", "wrong"):
            fault = _fault(verdict, path, problem, fortran_batch.run_text(deck, machine=problem.machine))
    return Trial(kind.__name__, is_ill, deck, problem.machine, verdict.word, fault)


def _fault(verdict, path, problem, run):
    try:
        results = problem.results(run)
    except ZeroDivisionError:
        return "" if verdict.word == "wrong" else "the problem is singular"
    if results is None:
        return "mpmath found no answer to check it by"
    if verdict.word == "sound" and (wrong := [result for result in results if result.is_wrong]):
        return f"sound, but {wrong[0].label} is {wrong[0].printed} for {mpmath.nstr(wrong[0].true, 10)}"
    if verdict.word == "wrong" and all(result.is_right for result in results):
        return f"wrong, but every result is right: {verdict.reason}"
    if verdict.word == "doubtful" and path and all(result.error < 0.00005 for result in results):
        return f"doubtful, but every result has four digits: {path.reason}"
    if verdict.word != "sound" and not (verdict.causes or (path and path.causes)):
        return "no cause is named"
    if path and path.word != "sound":
        # The job's true values are those of the machine's path. The path's own are those that differ.
        own = dict(zip((figure.label for figure in verdict.figures[-len(results) :]), results, strict=True))
        pairs = [(figure.true, own[figure.label]) for figure in path.figures]
        is_true = all(abs(mpmath.mpf(str(true)) - result.true) <= 1e-25 * result.size for true, result in pairs)
        return "" if is_true else "the exact path's value is not mpmath's"
    references = [mpmath.mpf(str(figure.true)) for figure in verdict.figures if figure.true is not None]
    for result in results:
        if not any(abs(reference - result.true) <= 1e-25 * result.size for reference in references):
            return f"no true value agrees to 25 digits with {result.label}, {mpmath.nstr(result.true, 30)}"
    return ""
