"""Rules of the compilers and their systems, each in a job with its own control cards and no flag."""

import pytest

from tests.decks import codes, run
from tests.fortran.support import cards_of


def os360(text, *data):
    return run("//A JOB", "// EXEC FORTGCLG", "//FORT.SYSIN DD *", *cards_of(text), "//GO.SYSIN DD *", *data)


def words(result):
    assert result.errors == []
    return result.listing.split()


@pytest.mark.parametrize(("opening", "entry"), [("$JOB", "$ENTRY"), ("$COMPILE", "$EXECUTE")])
def test_watfiv_reads_and_prints_with_no_format(opening, entry):
    assert words(run(opening, *cards_of("READ,I,J; PRINT,'SUM',I+J; STOP; END"), entry, "3 4")) == ["SUM", "7"]


def test_an_output_item_may_open_with_a_complex_constant():
    program = "WRITE(6,1) (1.,2.)*(0.,1.),((3.,-4.E0),I=1,2); 1 FORMAT(6F4.0); END"
    assert words(os360(program)) == ["-2.", "1.", "3.", "-4.", "3.", "-4."]
    assert os360("WRITE(6,*) (1.,2.); END").listing == os360("COMPLEX C/(1.,2.)/; WRITE(6,*) C; END").listing


@pytest.mark.parametrize("data", ["A/6HABCDEF/", "A,B/6HABCDEF,1./", "A,B/2*6HABCDEF/"])
def test_text_that_crowds_out_other_values_is_named_as_the_cause(data):
    assert "a word holds 4 characters" in os360(f"DATA {data}; END").errors[0].message


@pytest.mark.parametrize("size", ["3,U", "12,L"])
def test_a_long_binary_list_spans_numbered_records(size):
    program = f"""DEFINE FILE 8(9,{size},N); INTEGER K(7); WRITE(8'2) (I,I=1,7); PRINT 1,N; READ(8'3) J; PRINT 1,J,N
        READ(8'2) K; PRINT 1,K,N; 1 FORMAT(8I3); END"""
    assert words(os360(program)) == list("5" + "44" + "12345675")


def test_the_arguments_of_functions_on_a_b_card_are_boolean():
    program = """B:BOTHF(X,Y)=X*Y; B:A=BOTHF(17,5+30); B:C=SAME(A*(-4)); PRINT 1,A,C; 1 FORMAT(2O13); CALL EXIT; END
        FUNCTION SAME(X); B:SAME=X; RETURN; END"""
    assert words(run("*     XEQ", *cards_of(program))) == ["000000000015", "000000000011"]


def scope(text, *data, loading="LGO."):
    return run("JOB.", "FTN.", loading, "~", *cards_of(f"PROGRAM P(INPUT,OUTPUT); {text}"), "~", *data)


def test_a_cdc_read_returns_once_from_the_end_of_the_cards():
    result = scope("1 READ 2,I; PRINT 2,I; GO TO 1; 2 FORMAT(I2); END", " 1", " 2")
    assert (words(result), codes(result)) == (["1", "2", "2"], ["end-of-file"])


@pytest.mark.parametrize(
    ("card", "unset"),
    [
        ("SETINDF.", "I"),
        ("LDSET,MAP=B,PRESETA=INDEF.", "I"),
        ("LDSET(PRESET=NGINF)", "-R"),
        ("LDSET,PRESET=ZERO.", "0."),
    ],
)
def test_the_loader_presets_what_has_no_data(card, unset):
    result = scope("COMMON C; DIMENSION A(2); DATA A(1)/1./; Y=X; PRINT 1,A,C,Y; 1 FORMAT(4F4.0); END", loading=card)
    assert words(result) == ["1.", unset, unset, unset]


def test_arithmetic_on_a_preset_word_ends_the_job():
    assert "indefinite" in scope("X=X+1.; PRINT *,X; END", loading="SETINDF.").errors[0].message


def test_a_wide_field_in_a_run_time_format_casts_doubt_on_a_guess():
    def reading(field, declaration="REAL T", **options):
        program = f"DIMENSION F(1); {declaration}; READ(5,1) F; 1 FORMAT(A6); READ(5,F) T; WRITE(6,F) T; END"
        return run(*cards_of(program), f"({field})", "ABCDEFGHIJ", **options)

    (warning,) = reading("A10").warnings
    assert "ibm7094 was a guess, so try --machine cdc6600" in warning.message
    assert codes(reading("A6")) == codes(reading("A10", "DOUBLE PRECISION T")) == []
    assert codes(reading("A10", machine="ibm7094")) == []


def test_runs_octal_constant_stands_in_any_expression():
    assert words(scope("O17=2.; I=O000017; PRINT *,I,I.AND.O000006,MAX0(O000020,I),O17; END")) == [
        "15",
        "6",
        "16",
        "2.",
    ]
    assert "octal constant" in scope("O000017=1.; END").errors[0].message


def test_an_octal_constant_in_data_is_no_sign_of_cdc():
    assert words(run(*cards_of("DATA A/O201400000000/; WRITE(6,1) A; 1 FORMAT(F4.1); END"))) == ["1.0"]
