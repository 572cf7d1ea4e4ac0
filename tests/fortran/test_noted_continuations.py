"""X3.9-1966 leaves columns 1-5 of a continuation card free."""

import fortran_batch

ENDING = "      WRITE(6,1)X\n    1 FORMAT(1H ,F5.1)\n      END\n"


def test_a_note_before_the_continuation_mark_is_not_read():
    result = fortran_batch.run_text("      X=1.+\nNOTE 12.*\nMORE 24.\n" + ENDING)
    assert (result.listing, [each.code for each in result.warnings]) == ("   9.0\n", ["noted-continuation"] * 2)


def test_a_statement_in_the_wrong_column_continues_nothing():
    result = fortran_batch.run_text("      Y=1.\n      X=1.\n  Y=2+3\n" + ENDING)
    assert (result.listing, result.status) == ("", 1)
