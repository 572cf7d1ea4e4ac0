import pytest

from fortran_batch import BatchError, Format


@pytest.mark.parametrize(
    ("text", "values", "records"),
    [
        ("(1H18A6,5XI3)", [*"ABCDEFGH", 7], ["1" + "".join(f"{c:>6}" for c in "ABCDEFGH") + "       7"]),
        ("( 2 I 3 , 1 0 X , F 5 . 1 )", [1, 2, 1.5], ["  1  2            1.5"]),
        ("('IT''S',\"A\",*STAR*)", [], ["IT'SASTAR"]),
        ("(T6,I1,T2,I2)", [1, 23], [" 23  1"]),
        ("(3H(,)I2)", [5], ["(,) 5"]),
        ("(2(I2,2(1H-,I1)))", range(1, 7), [" 1-2-3 4-5-6"]),
        ("(L2,O4)", [True, 8], [" T  10"]),
        ("%2HA#,I2<", [4], ["A= 4"]),
        ("(2HA#,2%I2<)", [4, 5], ["A# 4 5"]),
        ("(i2) and a remark", [4], [" 4"]),
    ],
)
def test_period_spellings(text, values, records):
    assert Format(text, "ibm7094").write(values) == records


@pytest.mark.parametrize(
    ("text", "values", "record"),
    [
        ("(I1,0X,X,I1,$)", [1, 2], "1 2"),
        ("(3(I1,:,', '))", [1, 2], "1, 2"),
        ("(I4,TL3,I1,TR3,I1,TL9,I1)", [9, 1, 2, 3], "31 9 2"),
        ("(I5.3,I4.3,I3.3,I2.0,Z4.3,O6.2)", [7, -7, -7, 0, 26, 8], "  007-007***   01A    10"),
        (
            "(E12.3E3,E9.2E1,E9.2E1,G11.3E3,1PE10.2E2)",
            [1.5, 1e-5, 1e20, 1.5, 15.0],
            "  0.150E+001  0.10E-4*********  1.50       1.50E+01",
        ),
        ("(A,1X,A,A2)", ["ONE", "THREE", "SEVEN"], "ONE THREESE"),
        ("(SP,I3,F5.1,F3.1,I1,I3,SS,I3)", [1, 1.5, 0.5, 1, -1, 1], " +1 +1.5+.5* -1  1"),
    ],
)
def test_later_descriptors_print_what_gfortran_prints(text, values, record):
    assert Format(text, "modern").write(values) == [record]


def test_later_descriptors_on_input():
    assert Format("(BN,I4,F5.1,BZ,F5.2,TL14,A,I1.1)", "ibm370").read("1 2 1 5  1.5  ") == [12, 1.5, 1.5, "1 2 ", 1]


def test_a_missing_comma_between_e_fields_is_no_exponent_width():
    assert Format("(E9.2E9.2)", "modern").write([1.0, 2.0]) == [" 0.10E+01 0.20E+01"]


def test_small_letters_read_as_they_do_in_a_deck():
    assert Format("(E10.2,L2,Z2,A2)", "modern").read("    4.0e19 tffab") == [4e19, True, 255, "ab"]


def test_reading_into_a_hollerith_field_changes_the_format():
    form = Format("(5HXXXXX,I2)")
    assert form.read("TITLE 7") == [7]
    assert form.write([8]) == ["TITLE 8"]


def test_a_list_may_end_early_or_run_over_several_cards():
    form = Format("(2F4.2)", "modern")
    assert form.read([" 125 250", " 1.5", "unread"], 3) == [1.25, 2.5, 1.5]
    assert form.read(["  50junk"], 1) == [0.5]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("I5", "left parenthesis"),
        ("(I5", "no closing parenthesis"),
        ("(9HABC)", "runs past the end"),
        ("(3HABCQ,I2)", "Hollerith count too short"),
        ("(F)", "needs a width"),
        ("(0I5)", "cannot be zero"),
        ("('OPEN)", "never closed"),
        ("(99999I5)", "at most 32,767"),
        ("(F9999.2)", "at most 1,024"),
        ("(" * 40 + "I1" + ")" * 40, "at most 32 deep"),
        ("(9999(9999(9999(1X))))", "at most 1,000,000 items"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(BatchError, match=message):
        Format(text, "ibm7094")


def test_a_table_with_more_fields_than_a_card_has_columns_is_refused():
    with pytest.raises(BatchError, match="1 to 80 fields"):
        Format("(999(999F5.0))", "modern").read_table(["1"] * 20)


def test_a_list_with_no_field_for_it_does_not_loop():
    with pytest.raises(BatchError, match="no field"):
        Format("(I2,(3HABC))").write([1, 2])
