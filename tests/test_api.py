import numpy as np
import pytest

import fortran_batch

X, Y = [1.0, 2.0, 3.0, 4.0], [2.0, 4.5, 6.0, 8.5]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: fortran_batch.polfit(X, np.ma.masked_greater(Y, 8), 1), "masked"),
        (lambda: fortran_batch.polfit(X, [1, 2, np.nan, 4], 1), "not finite"),
        (lambda: fortran_batch.polfit(X, np.multiply(Y, 1e-45), 1), "too small"),
        (lambda: fortran_batch.vc04(X, np.multiply(Y, 1e90)), "too large"),
        (lambda: fortran_batch.polfit(X, Y[1:], 1), "one length"),
        (lambda: fortran_batch.polfit(X, Y, 8), "degrees 1 to 7"),
        (lambda: fortran_batch.llsqf([0, 0], [1, 2], 1), "singular"),
        (lambda: fortran_batch.dgjfit(X, Y, 1, constraints=[[1, 0]]), "2 factors and a value"),
        (lambda: fortran_batch.fitlos(X, Y, 4), "2 or 3"),
    ],
)
def test_data_that_cannot_be_fitted(call, message):
    with pytest.raises(fortran_batch.FitError, match=message):
        call()


def test_a_fit_carries_its_warnings():
    fit = fortran_batch.polfit([0, *X], [0, *Y], 1, weights=[1, 0, 1, 1, 1])
    assert [warning.code for warning in fit.warnings] == ["zero-x", "weight"]


def test_an_unknown_machine():
    with pytest.raises(fortran_batch.BatchError, match="choose from ibm7090"):
        fortran_batch.polfit(X, Y, 1, machine="univac")


@pytest.mark.parametrize("cards", ["  1.5  2.5\n  3.5\n", ["  1.5  2.5\r\n", "  3.5\n"]])
def test_a_table_may_be_one_string_or_the_lines_of_a_file(cards):
    assert fortran_batch.Format("(2F5.1)", "modern").read_table(cards).tolist() == [[1.5, 2.5], [3.5, 0]]
