"""Jobs of several steps, and other ways to name a program or a file. Each expected value was worked out by hand."""

import pytest
import wasmtime

from tests.decks import codes, run
from tests.fortran.support import cards_of


def step(label, source, *more, procedure="FORTGCLG"):
    return [f"//{label} EXEC {procedure}", "//FORT.SYSIN DD *", *cards_of(f"{source}; 9 FORMAT(I3); END"), "/*", *more]


def printed(*cards):
    result = run("//A JOB", *cards)
    assert result.errors == []
    return [int(word) for word in result.listing.split()]


LIST_8 = "1 READ(8,9,END=2) I; PRINT 9,I; GO TO 1; 2 STOP"


@pytest.mark.parametrize(
    ("stop", "condition", "is_run"),
    [
        ("", "COND=(0,NE)", True),
        (8, "COND=(0,NE)", False),
        (4, "COND=(4,LT)", True),
        (5, "COND=(4,LT)", False),
        (8, "COND=(4,LT,A.FORT)", True),
        (8, "COND=((9,LT),(8,EQ,A.GO))", False),
        (8, "COND=(8,EQ,OTHER)", True),
        (8, "COND.GO=(4,LT)", False),
        (8, "COND.GO=((4,LT,FORT),(4,LT,LKED))", True),
        (8, "COND=EVEN", True),
        (0, "COND=((4,LT),ONLY)", False),
    ],
)
def test_cond_tests_the_number_of_a_stop(stop, condition, is_run):
    later = step("B", "PRINT 9,2", procedure=f"FORTGCLG,{condition}")
    result = run("//J JOB", *step("A", f"PRINT 9,1; STOP {stop}"), *later)
    assert (result.listing.split(), codes(result)) == ((["1", "2"], []) if is_run else (["1"], ["bypassed-step"]))


@pytest.mark.parametrize("source", ["X=(", "READ 9,I"])
def test_the_job_cards_cond_holds_after_an_error(source):
    result = run("//J JOB 1,COND=(4,LT)", *step("A", source), *step("B", "PRINT 9,777"))
    assert "777" not in result.listing
    assert "bypassed-step" in codes(result)


@pytest.mark.parametrize("between", [[], ["//", "//* LATER", "//B JOB"]])
def test_programs_are_called_by_the_names_they_were_linked_under(between):
    one = step("A", "READ 9,I; PRINT 9,I+100", "//LKED.SYSLMOD DD DSN=L(ONE)", procedure="FORTGCL")
    named = ["//LKED.SYSLMOD DD DSN=L", "//LKED.SYSIN DD *", "  NAME TWO(R)"]
    two = step("B", "READ 9,I; PRINT 9,I+200", *named, procedure="FORTGCL")
    calls = [card for name in ("TWO", "OTHER", "ONE") for card in (f"// EXEC PGM={name}", "//FT05F001 DD *", "  7")]
    assert printed(*one, *two, *between, *calls) == [207, 107]


def test_a_program_is_called_by_the_step_that_linked_it():
    assert printed(*step("A", "PRINT 9,1"), *step("B", "PRINT 9,2"), "// EXEC PGM=*.A.LKED.SYSLMOD") == [1, 2, 1]


@pytest.mark.parametrize(
    ("first", "second", "reader", "expected"),
    [
        ("DSN=&&T", "DSN=&T,DISP=(MOD,PASS)", ["DSN=&&T"], [1, 2]),
        ("DSN=&&T", "DSN=&&T,DISP=(OLD,PASS)", ["DSN=&&T"], [2]),
        ("UNIT=SYSDA,DISP=(,PASS)", "DSN=&&U", ["DSN=*.A.GO.FT08F001"], [1]),
        ("DSN=&&T", "DSN=&&U", ["DSN=&&U", "//  DD DSN=&&T", "//  DD *", "  3"], [2, 1, 3]),
    ],
)
def test_data_sets_are_extended_referred_to_and_joined(first, second, reader, expected):
    unit = "//GO.FT08F001 DD "
    writers = step("A", "WRITE(8,9) 1; END FILE 8", unit + first) + step("B", "WRITE(8,9) 2", unit + second)
    assert printed(*writers, *step("C", LIST_8, unit + reader[0], *reader[1:])) == expected


def test_a_missing_data_set_is_named_though_it_is_joined_to_cards():
    result = run("//A JOB", *step("A", LIST_8, "//GO.FT08F001 DD *", "  1", "//  DD DSN=MORE,DISP=SHR"))
    assert "the data set MORE, which is not in the deck" in result.errors[0].message


def test_writing_goes_on_in_the_next_data_set_after_end_file():
    files = ["//GO.FT08F001 DD DSN=&&T", "//GO.FT08F002 DD DSN=&&U"]
    writer = step("A", "WRITE(8,9) 1; END FILE 8; WRITE(8,9) 2", *files)
    assert printed(*writer, *step("B", LIST_8, "//GO.FT08F001 DD DSN=&&U"), *step("C", LIST_8, files[0])) == [2, 1]


@pytest.mark.parametrize(("name", "expected"), [("KEPT", [1]), ("&&T", [])])
def test_only_a_named_data_set_outlasts_its_job(name, expected):
    card = f"//GO.FT08F001 DD DSN={name}"
    assert printed(*step("A", "WRITE(8,9) 1", card), "//B JOB", *step("A", LIST_8, card)) == expected


def test_iebgener_copies_source_and_data_sets():
    def copy(target, *source):
        return ["// EXEC PGM=IEBGENER", f"//SYSUT2 DD {target}", f"//SYSUT1 DD {source[0]}", *source[1:]]

    cards = copy("DSN=&&S", "*", *cards_of("PRINT 9,5; 9 FORMAT(I3); END")) + copy("DSN=&&T", "DSN=&&S")
    result = run("//A JOB", *cards, *copy("SYSOUT=A", "DSN=&&T"), "// EXEC FORTGCLG", "//FORT.SYSIN DD DSN=&&T")
    assert (result.listing, codes(result)) == ("  5\n", ["other-step"])


def test_a_procedure_in_the_deck_gives_units():
    procedure = ["//P PROC", "//FORT EXEC PGM=IEYFORT", "//G EXEC PGM=LOADER", "//FT04F001 DD SYSOUT=A", "// PEND"]
    more = ["//G.FT01F001 DD *", "  1", "//G.SYSIN DD *", "  2"]
    assert printed(*procedure, *step("A", "READ(1,9) I; READ 9,J; WRITE(4,9) I,J", *more, procedure="P")) == [1, 2]


@pytest.mark.parametrize("opening", [[], ["//A JOB", "// EXEC WATFIV", "//GO.SYSIN DD *"]])
@pytest.mark.parametrize("sign", "$/")
def test_watfivs_other_control_cards(opening, sign):
    job = [f"{sign}COMPILE  SMITH", *cards_of("READ, I; PRINT, I; STOP; END"), f"{sign}EXECUTE"]
    result = run(*opening, *job, "3", *job, "4", f"{sign}END")
    assert (result.listing.split(), codes(result)) == (["3", "4"], [])


@pytest.mark.parametrize("machine", ["cdc6600", "modern"])
def test_a_cdc_files_name_serves_as_a_unit(machine):
    source = """PROGRAM P(INPUT,OUTPUT,WORK,DATA,TAPE1=DATA); N=6LOUTPUT; READ(5LINPUT,9) I; 9 FORMAT(I3)
        WRITE(4LWORK) I+1; WRITE(1) I+2; REWIND 4LWORK; REWIND 5LTAPE1; READ(4LWORK) J; READ(4LDATA) K
        WRITE(N,9) J,K; WRITE(4LNONE) I; END"""
    result = run(*cards_of(source), "  7", machine=machine)
    assert result.listing.split() == ["8", "9"]
    assert [error.message for error in result.errors] == ["there is no file NONE on the PROGRAM card"]


@pytest.mark.parametrize("machine", ["ibm370", "modern"])
def test_define_file_with_variables_is_obeyed_where_it_stands(machine):
    source = "L=8; N=2; DEFINE FILE L(N+1,N,U,IV); WRITE(L'1) 1,2,3; PRINT 9,IV; 9 FORMAT(I3); READ(8'4) K; END"
    result = run(*cards_of(source), machine=machine)
    assert result.listing.split() == ["3"]
    assert "there is no record 4 on file 8" in (result.errors + result.warnings)[0].message


def test_define_file_needs_records():
    result = run(*cards_of("N=0; DEFINE FILE 8(N,4,U,IV); END"))
    assert result.errors[0].message == "DEFINE FILE cannot make 0 records of size 4"


def test_burroughs_free_field_read():
    assert (
        run("FILE 5=CARD,UNIT=READER", *cards_of("READ(5,/) I,J; PRINT 9,I+J; 9 FORMAT(I3); END"), "1,2,").listing
        == "  3\n"
    )


def test_want_of_memory_for_the_compiled_code(monkeypatch):
    def refuse(*_):
        raise wasmtime.WasmtimeError("mmap failed to allocate 0x10000 bytes")

    monkeypatch.setattr(wasmtime, "Module", refuse)
    with pytest.raises(MemoryError):
        run(*cards_of("I=1; STOP; END"), program="fortran")


def test_mod_leaves_numbered_records_in_their_places():
    card, define = "//GO.FT08F001 DD DSN=&&T,DISP=(MOD,PASS)", "DEFINE FILE 8(5,1,U,K)"
    later = step("B", f"{define}; WRITE(8'1) 2; READ(8'1) I; PRINT 9,I", card)
    assert printed(*step("A", f"{define}; WRITE(8'1) 1", card), *later) == [2]


def test_a_work_file_lasts_to_the_end_of_a_dos_job():
    def dos_step(source):
        return ["// EXEC FFORTRAN", *cards_of(f"{source}; 9 FORMAT(I3); END"), "/*", "// EXEC LNKEDT", "// EXEC", "/*"]

    reader = dos_step("REWIND 4; READ(4,END=1) I; 1 WRITE(3,9) I")
    result = run("// JOB A", *dos_step("WRITE(4) 7"), *reader, "/&", "// JOB B", *reader, "/&")
    assert result.listing.split() == ["7", "0"]


def test_univacs_empty_format_reads_free_fields():
    source = cards_of("READ(5,1) I,J; 1 FORMAT(); PRINT 9,I+J; 9 FORMAT(I3); END")
    assert run("@FOR,IS MAIN", *source, "@XQT", "1,2", "@FIN").listing == "  3\n"


def test_an_old_tape_with_no_name_is_not_taken_for_the_reader():
    cards = ["//GO.FT04F001 DD UNIT=TAPE,VOL=SER=T12,LABEL=(,NL),DISP=OLD", "//GO.SYSIN DD *", "  5"]
    result = run("//A JOB", *step("A", "READ(4,9) I; PRINT 9,I", *cards))
    assert "on volume T12, which is not in the deck; supply it with --tape 4=FILE" in result.errors[0].message


def test_text_left_on_a_temporary_data_set_draws_a_warning():
    result = run("//A JOB", *step("A", "WRITE(6,9) 1", "//GO.FT06F001 DD DSN=&&T,DISP=(,PASS)"))
    assert (result.listing, codes(result)) == ("", ["scratch-output"])
