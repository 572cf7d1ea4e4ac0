"""Which machine a source with no control cards is given, and what is said when that goes wrong."""

import pytest

from fortran_batch.batch.deck import Deck
from fortran_batch.batch.job import ignore
from fortran_batch.fortran.monitors import every_job
from fortran_batch.media.source import Source
from fortran_batch.programs.fortran.driver import parse_job
from fortran_batch.programs.fortran.guess import weigh
from tests.decks import codes, run


def cards(text):
    """Statements parted by bars, each perhaps with a number of one digit."""
    return [f"    {s}" if s[0].isdigit() else s[1:] if s[0] == ">" else f"      {s}" for s in text.split("|")]


def evidence(text):
    job = next(every_job(Deck(Source.of_text("\n".join(cards(text + "|END")), "deck"), ignore)))
    return weigh(job, parse_job(job, ignore).units)


@pytest.mark.parametrize(
    ("machine", "texts"),
    [
        (
            "ibm7094",
            [
                "X=1.E38",
                "READ 1,A|1 FORMAT(20A4)",
                "READ(5,1,END=2) A|1 FORMAT('A',2H**)",
                "PRINT 1,A|1 FORMAT(A10)",
                "DOUBLE PRECISION D|READ 1,D|1 FORMAT(A12)",
                "DIMENSION F(2)|DATA F/10H(1X,F10.3)/",
                "DIMENSION MASK(2)|K=MASK(1)",
                "K=MOD(16807*K,2147483647)",
                "X=.65539",
                "READ 1,A|1 FORMAT(A6)|K=2147483647",
                "CALL POLFIT(X)|WRITE(6,1)",
                ">$JOB|X=1.",
            ],
        ),
        ("ibm7090", ["X=SQRTF(1.E-50)", "CALL POLFIT(X)", ">B     X=Y*Z"]),
        (
            "ibm370",
            [
                "X=1.E60",
                "X=1.E-50",
                "K=K+2147483647",
                "DATA K/Z00FF/",
                "CALL S(&10)",
                "A$=1.",
                "CALL ERRSET(208)",
                "READ 1,A|1 FORMAT(20A4,'A')",
                "REAL*8 D|READ 1,D|1 FORMAT(A8)",
            ],
        ),
        ("ibm360", [">$JOB|X=1.|END|>$ENTRY"]),
        (
            "cdc6600",
            [
                "X=1.E100",
                "X=1.E60|READ 1,A|1 FORMAT(A6)",
                "K=68719476736",
                "READ 1,A|1 FORMAT(8A10)",
                "K=10HABCDEFGHIJ",
                "1 FORMAT(*A*)",
                "I=J=7",
                "I=1 $ J=2",
                "K=77B",
                "X=RANF(0)",
                "X=2.**(-47)",
                "SUBROUTINE S|END|PROGRAM P(INPUT)",
                "TYPE DOUBLE D|READ 1,A|1 FORMAT(A10)",
            ],
        ),
        ("cdc3600", ["TYPE DOUBLE D|K=77B", "T=TIMEF(1)"]),
        ("hp1000", [">FTN,L|X=1.", "CALL LLSQF(X)|K=77B"]),
    ],
)
def test_the_guess(machine, texts):
    assert {text: evidence(text).machines[0] for text in texts} == dict.fromkeys(texts, machine)


def test_the_evidence_keeps_its_cards():
    found = evidence("X=1.E60|REAL*8 D|K=77B")
    assert [clue.place.card for clue in found.clues] == [2, 1, 2]
    assert [clue.place.card for clue in found.overruled] == [3]


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("X=1.E30|Y=X*X|Z=X*X", "ibm7094 was a guess, so try --machine ibm370 or cdc6600"),
        ("REAL*8 D|D=1.D100", "ibm370 was a guess, so try --machine cdc6600"),
        ("REAL*8 D|IF(K.EQ.1) READ 1,A|1 FORMAT(A6)", "ibm370 was a guess, so try --machine ibm7094"),
        ("K=12345|K=K*69069", "ibm7094 was a guess, so try --machine ibm370"),
    ],
)
def test_trouble_on_a_guessed_machine_says_once_which_to_try(text, advice):
    def said(**options):
        result = run(*cards(text + "|END"), **options)
        return " ".join(each.message for each in result.warnings + result.errors)

    assert (said().count("was a guess"), advice in said()) == (1, True)
    assert "guess" not in said(machine=advice.split()[0])


def test_bare_source_on_a_chosen_cdc_has_that_compilers_ways():
    result = run(*cards("X=1.|IF(X) 1,2|1 PRINT 3|2 STOP|3 FORMAT(2H A)|END"), machine="cdc6600")
    assert (result.listing, codes(result)) == (" A\n", [])
