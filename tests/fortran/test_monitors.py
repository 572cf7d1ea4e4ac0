"""Each monitor's control cards, and the units that they give."""

import pytest

import fortran_batch
from tests.decks import codes, run


def echo(reader=5, printer=6):
    return [
        f"    1 READ ({reader},2,END=3) I",
        f"      WRITE ({printer},2) I",
        "      GO TO 1",
        "    2 FORMAT (I3)",
        "    3 STOP",
        "      END",
    ]


def os_job(source, *more, procedure="FORTGCLG"):
    return ["//A JOB (1),'B C',", "//  CLASS=A", f"//S EXEC {procedure}", "//FORT.SYSIN DD *", *source, "/*", *more]


# G leaves the index at 5, and H at 6.
INDEX = ["      DO 1 I=1,5", "    1 CONTINUE", "      WRITE (6,2) I", "    2 FORMAT (I3)", "      END"]
SEVEN = ["//GO.SYSIN DD *", "  7", "/*"]
CDC = "      PROGRAM P(INPUT,OUTPUT,TAPE5=INPUT,TAPE6=OUTPUT)"


@pytest.mark.parametrize(
    "cards",
    [
        os_job(echo(), "//* A COMMENT", "//GO.FT06F001 DD SYSOUT=A,   WHY", "//   DCB=RECFM=FA", *SEVEN, "//"),
        os_job(echo(1, 2), "//GO.FT01F001 DD DATA", "  7", "/*", "//GO.FT02F001 DD SYSOUT=A"),
        os_job(echo(1), "//GO.FT01F001 DD DDNAME=SYSIN", *SEVEN),
        os_job(echo(), "//GO.SYSIN DD DATA,DLM=$$", "  7", "$$"),
        os_job(echo(), "//GO.SYSIN DD *", "//  DD *", "  7"),
        os_job(echo(), "  7"),
        os_job([*echo(), "  7"]),
        os_job(echo(), "//L EXEC FORTGLG", "//LKED.SYSIN DD *", " ENTRY MAIN", *SEVEN, procedure="FORTGC"),
        ["//A JOB", "/*JOBPARM L=1", "// EXEC LOCAL", "//SYSIN DD *", *echo(), *SEVEN],
        [*echo(), "/*", *SEVEN],
        [
            "//A JOB",
            "//C EXEC PGM=IEYFORT",
            "//SYSIN DD *",
            *echo(),
            "//L EXEC PGM=IEWL",
            "//G EXEC PGM=*.L.SYSLMOD",
            "//FT05F001 DD *",
            "  7",
        ],
        [
            "//A JOB",
            "//K EXEC PGM=IEBGENER",
            "//SYSUT2 DD DSN=&&T,DISP=(,PASS)",
            "//SYSUT1 DD *",
            "  7",
            *os_job(echo(8), "//GO.FT08F001 DD DSN=&&T")[2:],
        ],
        [
            "* $$ JOB A",
            "// JOB A",
            "// OPTION LINK",
            " PHASE A,*",
            "// EXEC FFORTRAN",
            *echo(1, 3),
            "/*",
            "// EXEC LNKEDT",
            "// EXEC",
            "  7",
            "/*",
            "/&",
            "* $$ EOJ",
        ],
        [
            "// JOB A",
            "// EXEC FORTRAN",
            *echo(8, 9),
            "/*",
            "// ASSGN SYS005,X'00C'",
            "// ASSGN SYS006,SYSLST",
            "// EXEC",
            "  7",
        ],
        ["$JOB  SMITH", "C$OPTIONS NOLIST", *echo(), "$ENTRY", "  7", "$STOP"],
        [
            "PAC,T100.",
            "USER(A,B)",
            "FTN.",
            "LGO.",
            "~eor",
            "*DECK P",
            CDC,
            "$ A COMMENT",
            *echo(),
            "~eor",
            "  7",
            "~eoi",
        ],
        ["JOB.", "RUN(S)", "LGO.", "7/8/9", *echo(), "7/8/9", "  7", "6/7/8/9"],
        [CDC, "*     DATA", *echo(), "F %%A>", "  7", "B(%%A\\"],
        ["*COMDECK F", "    2 FORMAT (I3)", "*DECK P", CDC, *echo()[:3], "*CALL F", *echo()[4:], "*WEOR", "  7"],
        [CDC.ljust(73) + "MAIN           2", *echo(), "$DATA", "  7"],
    ],
)
def test_ways_of_giving_source_and_data(cards):
    result = run(*cards)
    assert (result.listing, codes(result)) == ("  7\n", [])


@pytest.mark.parametrize(
    "cards",
    [
        [
            "// JOB",
            "// FOR",
            "      SUBROUTINE S",
            "      END",
            "// DUP",
            "*STORE WS UA S",
            "// JOB",
            "// FOR",
            "      CALL S",
            *echo(2, 3),
            "// XEQ",
            "*LOCAL,S",
            "  7",
        ],
        ["// FOR", "      DEFINE FILE 3(2,2,U,K)", "      WRITE (3'1) K", *echo(2, 3), "// XEQ", "  7"],
        ["3400032007013600032007024902402511963611300102", "ZZJOB", "ZZFORX", *echo(), "  7", "ZZZZ"],
        [
            "?COMPILE A FORTRAN",
            "?DATA CARD",
            "FILE  1 = IN, UNIT = READER",
            "FILE  2 = OUT, UNIT = PRINTER",
            *echo(1, 2),
            "?DATA IN",
            "  7",
            "?END",
        ],
        ["@RUN A", "@FOR,IS MAIN", *echo(), "@MAP,I", " IN MAIN", "@XQT", "  7", "@FIN"],
    ],
)
def test_machines_that_we_do_not_have_draw_one_warning(cards):
    result = run(*cards, *cards)
    assert (result.listing, codes(result)) == ("  7\n  7\n", ["absent-machine"])


@pytest.mark.parametrize(
    ("cards", "options", "index"),
    [
        (os_job(INDEX), {}, 5),
        (os_job(INDEX, procedure="PROC=FORTHCLG,PARM.FORT='OPT=2'"), {}, 6),
        (os_job(INDEX, procedure="PGM=IEKAA00"), {}, 6),
        (["//A JOB", "//MINE PROC", "//FORT EXEC PGM=IEKAA00", "// PEND", *os_job(INDEX, procedure="MINE")[2:]], {}, 6),
        (os_job(INDEX), {"dialect": "H"}, 6),
        (INDEX, {"machine": "ibm360"}, 5),
        (INDEX, {"dialect": "g", "machine": "modern"}, 5),
    ],
)
def test_g_or_h(cards, options, index):
    assert int(run(*cards, **options).listing) == index


def test_a_dialect_brings_its_machine():
    third = ["      X = 1./3.", "      PRINT 1, X", "    1 FORMAT (E14.4)", "      END"]
    assert [run(*third, dialect=name).listing.strip() for name in ("Fortran2", "ftn")] == ["0.3333E-00", ".3333E+00"]
    with pytest.raises(fortran_batch.BatchError, match="no dialect named"):
        run(*third, dialect="cobol")


def test_several_steps_and_jobs_of_several_monitors():
    again = ["//AGAIN EXEC PGM=*.S.LKED.SYSLMOD", "//FT05F001 DD *", "  8", "//SORT EXEC PGM=SORT"]
    watfiv = ["$JOB", *echo(), "$ENTRY", "  9", "$JOB", *echo(), "$ENTRY", " 10", "$STOP"]
    result = run(
        *os_job(echo(), *SEVEN, *again),
        "//B JOB",
        "// EXEC WATFIV",
        "//SYSIN DD *",
        *watfiv,
        "//",
        "$IBJOB",
        "$IBFTC",
        *echo(),
        "$DATA",
        " 11",
    )
    assert (result.listing.split(), codes(result)) == (["7", "8", "9", "10", "11"], ["other-step"])


def test_a_temporary_data_set_passes_from_step_to_step():
    work = "//GO.FT08F001 DD DSN=&&WORK,DISP=(MOD,PASS)"
    result = run(*os_job(echo(5, 8), *SEVEN, work), *os_job(echo(8), work)[2:])
    assert (result.listing, codes(result)) == ("  7\n", [])


def test_a_data_set_is_never_opened(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "OLD.DATA").write_text("  7\n")
    cards = os_job(
        echo(8, 9), "//GO.FT08F001 DD DSN=OLD.DATA,DISP=SHR", "//GO.FT09F001 DD DSN=NEW,", "// DISP=(NEW,KEEP)"
    )
    (tmp_path / "job").write_text("\n".join(cards))
    (error,) = fortran_batch.run("job").errors
    assert ("--tape 8=FILE" in error.message, error.place.image) == (True, cards[-3])
    (warning,) = fortran_batch.run("job", tapes={8: "OLD.DATA"}).warnings
    assert ("--tape 9=FILE" in warning.message, (tmp_path / "NEW").exists()) == (True, False)


def test_dummy_and_punch_dd_cards():
    assert run(*os_job(echo(), *SEVEN, "//GO.FT06F001 DD DUMMY")).listing == ""
    assert codes(run(*os_job(echo(), "//GO.SYSIN DD DUMMY"))) == []
    assert run(*os_job(echo(5, 8), *SEVEN, "//GO.FT08F001 DD SYSOUT=B")).punched == "  7\n"


SECTIONS = [
    CDC,
    "      DO 3 J=1,3",
    "    1 READ (5,2) I",
    "      IF (EOF(5)) 3,4,3",
    "    4 WRITE (6,2) J,I",
    "      GO TO 1",
    "    2 FORMAT (2I3)",
    "    3 CONTINUE",
    "      END",
]


@pytest.mark.parametrize("mark", ["~", "~eor", "~eof", "*EOR", "*WEOR", "/EOR", "7/8/9".ljust(76) + "0010", "6/7/9"])
def test_cdc_data_goes_on_after_each_end_of_record(mark):
    result = run(*SECTIONS, mark, "  7", mark, mark, "  8", "6/7/8/9", "B.", "FTN.", "LGO.", mark, *echo(), mark, "  9")
    assert (result.listing.split(), codes(result)) == (["1", "7", "3", "8", "9"], [])


def test_a_cdc_job_does_not_read_into_the_next():
    assert run(*SECTIONS, "~", "  7", "~eoi", "B.", "FTN.", "LGO.", "~", *echo(), "~", "  9").listing.split() == [
        "1",
        "7",
        "9",
    ]


def test_an_empty_line_stands_for_a_lost_end_of_record():
    result = run(CDC, *echo(), "", "  7")
    assert (result.listing, codes(result)) == ("  7\n", ["lost-mark"])


def test_ftn_round():
    # The 49th bit of 2/3 is a one.
    cards = ["LGO.", "      X = 2.", "      Y = X/3.", "      PRINT 1, Y", "    1 FORMAT (1X,O20)", "      END"]
    assert [run("JOB.", card, *cards).listing[-3:-1] for card in ("FTN.", "FTN,ROUND")] == ["52", "53"]


def test_two_cdc_units_that_are_one_file():
    cards = ["      PROGRAM P(OUTPUT,TAPE6,TAPE1=TAPE6)", "      WRITE (6,2) 7", "      REWIND 6", *echo(1)]
    cards[4] = "      PRINT 2, I"
    assert run(*cards).listing == "  7\n"


@pytest.mark.parametrize(
    ("cards", "units"),
    [
        (echo(2, 3), {}),
        (echo(60, 61), {}),
        (
            [
                "      DATA IN, LP /1, 3/",
                "      CALL S(IN,LP)",
                "      END",
                "      SUBROUTINE S(M,N)",
                *echo("M", "N"),
            ],
            {},
        ),
        (["      IF (I.EQ.1) WRITE (6,2) I", *echo(5, 3)], {}),
        (["      K = 10", "      WRITE (K) I", "      WRITE (7) I", "      WRITE (9) I", *echo()], {}),
        (["      K = 2*4", *echo("K", "K+1")], {8: "reader"}),
        (echo(5, 7), {7: "printer"}),
    ],
)
def test_units_follow_the_job_or_the_user(cards, units):
    result = run(*cards, "  7", units=units)
    assert (result.listing, codes(result)) == ("  7\n", [])


def test_a_job_that_prints_nothing_says_where_its_text_and_cards_are():
    (warning,) = run(*echo(5, 4), "  7").warnings
    assert ("--unit 4=printer" in warning.message, warning.place.card) == (True, 2)
    (warning,) = run("      K = 2*4", *echo("K"), "  7").warnings
    assert "--unit 8=reader" in warning.message
    assert codes(run(*echo(5, 3), "  7", units={3: "scratch"})) == ["scratch-output"]
    with pytest.raises(fortran_batch.BatchError, match="unit 3 cannot be 'plotter'"):
        run(*echo(), units={3: "plotter"})


def test_the_command_line(tmp_path):
    from click.testing import CliRunner

    from fortran_batch.cli import commands

    (source := tmp_path / "job").write_text("\n".join(echo(5, 7)))
    (data := tmp_path / "data").write_text("  7\n")

    def command(*flags):
        return CliRunner().invoke(commands, ["run", str(source), str(data), *flags])

    assert "--punch FILE, or print them with --unit 7=printer" in command().output
    assert command("--unit", "7=PRINTER", "--dialect", "H").output == "  7\n"
    assert command("--unit", "7=plotter").exit_code == 2
