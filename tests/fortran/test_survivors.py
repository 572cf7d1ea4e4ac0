"""One small deck for each thing that stopped an archived program, and what else archives do to a deck."""

import pytest

import fortran_batch
from fortran_batch.programs.recognise import recognise
from tests.decks import codes, polfit_case, run
from tests.recorded import ROOT

FOLDER = ROOT / "tests/data/source"
ROWS = [line.split("\t") for line in (FOLDER / "README.tsv").read_text().splitlines() if not line.startswith("#")]
MACHINES = {row[0]: row[3].removeprefix("--machine ") or None for row in ROWS}
WARNINGS = {
    **dict.fromkeys(("title-cards", "stray-card", "stray-title-cards"), "stray-cards"),
    **dict.fromkeys(("file-cards", "control-b5500-file", "ibm1130-cards", "ibm1620-cards"), "absent-machine"),
    **dict.fromkeys(("type-accept", "bits-fld"), "absent-machine"),
    "no-end": "no-end",
    "map-clock": "assembly",
    "absent-plotter": "missing-routine",
    "clear-past-common": "subscript",
}
MAIN = ["      CALL NEXT(N)", "      WRITE (6,1) N", "    1 FORMAT (I3)", "      END"]
NEXT = ["      SUBROUTINE NEXT(N)", "      N = 17", "      RETURN", "      END"]


def case(name):
    return fortran_batch.run(FOLDER / f"{name}.deck", machine=MACHINES[name])


@pytest.mark.parametrize("name", [name for name in MACHINES if (FOLDER / f"{name}.expected").exists()])
def test_each_deck_prints_its_listing(name):
    result = case(name)
    assert result.listing == (FOLDER / f"{name}.expected").read_text()
    assert codes(result) == WARNINGS.get(name, "").split()


@pytest.mark.parametrize("name", ["blank-after-end", "blank-before-data"])
def test_a_blank_card_taken_for_data_is_named(name):
    (warning,) = case(name).warnings
    assert (warning.place.card, "card 8 is blank, and was taken for data" in warning.message) == (9, True)


def test_the_decks_whose_listings_are_not_certain_go_on():
    assert " FLAG 1\n" in case("overflow-goes-on").listing
    assert case("equivalence-in-common").listing == "  1.0\n"


@pytest.mark.parametrize(
    "strays", [["-" * 60], ["      END"], ["", "      PART TWO", "=" * 9], ["$100", "REAL TIME CONTROL"]]
)
def test_stray_cards_between_routines_draw_one_warning(strays):
    result = run(*MAIN, *strays, *NEXT)
    assert (result.listing, codes(result)) == (" 17\n", ["stray-cards"])


@pytest.mark.parametrize("opening", [[], ["$IBJOB", "$IBFTC"], ["//A JOB", "// EXEC FORTGCLG", "//FORT.SYSIN DD *"]])
def test_titles_come_before_any_job(opening):
    result = run("LEW-12345", "   1968 ", "DATA REDUCTION FOR A WIND TUNNEL", *opening, *MAIN, *NEXT)
    assert (result.listing, codes(result), result.warnings[0].place.card) == (" 17\n", ["stray-cards"], 1)


@pytest.mark.parametrize("card", ["REAL N", "  N = (1", "      DIMENSON A(3)", "     1 B(2)", "\tN = (1"])
def test_a_bad_first_statement_is_no_title(card):
    result = run(card, *MAIN, *NEXT)
    assert (codes(result), result.errors[0].place.card) == (["source", "not-run"], 1)


@pytest.mark.parametrize(
    "opening",
    [
        ["      SUBROUTINE NEXT(A,,N)", "      DIMENSION A(N)"],
        ["      SUBRUTINE NEXT(A,N)", "      DIMENSION A(N)"],
        ["SUBROUTINE NEXT(A,N)", "      DIMENSION A(N)"],
        ["      SUBROUTINE NEXT(N)", "      DIMENSION A(3"],
    ],
)
def test_a_refused_header_or_declaration_draws_one_error(opening):
    assert codes(run(*MAIN, *opening, "      N = 1", "      A(1) = 0.", *NEXT[2:])) == ["source", "not-run"]


def test_data_follows_a_source_that_has_no_end():
    result = run(
        "    1 READ 2, I, J", "      PRINT 2, J", "      GO TO 1", "    2 FORMAT (I6,", "     1 I2)", "     5 4"
    )
    assert (result.listing, codes(result)) == ("     4\n", ["no-end"])


def test_an_end_is_supplied_only_where_no_statement_can_have_been_lost():
    assert run(*MAIN[:3], "      STOP", *NEXT[:3]).listing == " 17\n"
    assert "cut short" in run(*MAIN, *NEXT[:2]).errors[0].message


@pytest.mark.parametrize(
    "cards",
    [
        ["$IBFTC A", *MAIN, "$IBMAP B", "       ENTRY   NEXT", "NEXT   CLA     =17", "       END"],
        ["*     XEQ", "*     FAP", "       ENTRY   NEXT", "NEXT   CLA     =17", "       END", *MAIN],
        [
            "      PROGRAM P(OUTPUT)",
            *MAIN,
            "          IDENT  B",
            "          ENTRY  NEXT",
            " NEXT BSS 1",
            "          END",
        ],
        ["// JOB", "// EXEC FFORTRAN", *MAIN, "/*", "// EXEC ASSEMBLY", "NEXT     CSECT", "/*", "// EXEC"],
        [
            "//A JOB",
            "// EXEC ASMFC",
            "//ASM.SYSIN DD *",
            "NEXT     CSECT",
            "// EXEC FORTGCLG",
            "//FORT.SYSIN DD *",
            *MAIN,
        ],
    ],
)
def test_assembly_language_stops_the_job_only_if_it_is_called(cards):
    called = run(*cards)
    assert codes(called) == ["assembly", "job-stopped"]
    assert called.errors[0].message.startswith("NEXT is in ")
    idle = run(*(card.replace("CALL NEXT(N)", "IF (N.EQ.1) CALL NEXT(N)") for card in cards))
    assert (idle.listing, codes(idle)) == ("  0\n", ["assembly"])


def test_a_debug_statement_with_a_list_opens_no_packet():
    result = run("      DEBUG X, Y", *MAIN, *NEXT)
    assert (result.listing, codes(result)) == (" 17\n", ["debug"])


def test_several_files_make_one_job_and_each_keeps_its_card_numbers(tmp_path):
    reader = ["      SUBROUTINE NEXT(N)", "      READ (5,1) N", "    1 FORMAT (I3)", "      END"]
    files = {
        "main.f": MAIN,
        "next.f": reader,
        "bad.f": [*reader[:1], "      N = (", *reader[1:]],
        "data": [" 17", " 18"],
    }
    for name, cards in files.items():
        (tmp_path / name).write_text("\n".join(cards))
    result = fortran_batch.run([tmp_path / name for name in ("main.f", "next.f", "data")])
    assert (result.listing, result.warnings[0].place[:2]) == (" 17\n", (str(tmp_path / "data"), 2))
    assert fortran_batch.run([tmp_path / "main.f", tmp_path / "bad.f"]).errors[0].place[:2] == (
        str(tmp_path / "bad.f"),
        2,
    )
    with pytest.raises(fortran_batch.BatchError, match="only FORTRAN source"):
        fortran_batch.run([ROOT / "decks/polfit/report.deck", tmp_path / "data"])


@pytest.mark.parametrize(
    ("cards", "program"),
    [
        (
            ["C     REVISED".ljust(55) + "1963", "      COMMON A,", *["     1 B,"] * 19, "     1 C", "      END"],
            "fortran",
        ),
        (["C"] * 600 + MAIN, "fortran"),
        ([card.lstrip() for card in MAIN], "fortran"),
        ([card[:5].strip() + "\t" + card[6:] for card in MAIN], "fortran"),
        (polfit_case([(1, 2), (2, 3)], title="      Y = A + B*X"), "polfit"),
        (["A SLIP".ljust(48) + "     2 1 O", "        1.        2.", "        2.        3."], "polfit"),
        (["MINUTES OF THE MEETING HELD ON THE FOURTH OF MAY 1963", "THOSE PRESENT AGREED", "TO GO HOME"], None),
        (["1  TABLE 1", "0  X = 1.5", "      12.5    13.5"], None),
    ],
)
def test_recognition(cards, program):
    assert recognise(cards) == program


def test_a_listing_file_that_is_deleted_and_opened_afresh_is_printed():
    opening = "      OPEN (UNIT=7,FILE='LIST.OUT',STATUS='{}')".format
    afresh = opening("UNKNOWN"), "      CLOSE (UNIT=7,DISPOSE='DELETE')", opening("NEW")
    result = run(*afresh, "      WRITE (7,1)", "    1 FORMAT (5H TEXT)", "      END")
    assert (result.listing, codes(result)) == (" TEXT\n", [])
