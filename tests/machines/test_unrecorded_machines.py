"""Where nothing was recorded, the expected values come from mpmath."""

from fractions import Fraction

import mpmath
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fortran_batch.formats.format import Format
from fortran_batch.formats.writer import write_records
from fortran_batch.machines import MACHINES, build_machine
from fortran_batch.machines.storage import Kind
from fortran_batch.machines.wordcode.nearest import Nearest


def exact(number):
    sign, fraction, exponent, _ = number._mpf_
    return (-1) ** sign * Fraction(int(fraction)) * Fraction(2) ** exponent


@given(st.integers(-(2**35), 2**35), st.integers(1, 2**35))
def test_cdc_double_division_and_roots_round_to_84_bits(a, b):
    double = build_machine("cdc3600").double
    with mpmath.workprec(84):
        assert double.divide(float(a), float(b)) == exact(mpmath.mpf(a) / b)
        assert double.sqrt(float(b)) == exact(mpmath.sqrt(b))


@pytest.mark.parametrize(
    "name",
    [
        "exp",
        "log",
        "log10",
        "sin",
        "cos",
        "tan",
        "cotan",
        "atan",
        "asin",
        "acos",
        "sinh",
        "cosh",
        "tanh",
        "erf",
        "erfc",
        "gamma",
        "lgamma",
    ],
)
def test_functions_wider_than_a_double_are_correctly_rounded(name):
    machine = build_machine("cdc3600")
    for x in (0.3, 1e-9) if name in ("asin", "acos") else (0.3, 1e-9, 5.5, 21.5, 41.5)[: 4 if name == "erfc" else 5]:
        with mpmath.workprec(200):
            true = exact(getattr(mpmath, {"cotan": "cot", "lgamma": "loggamma"}.get(name, name))(mpmath.mpf(x)))
        assert Nearest(machine.double).evaluate(name, x) == machine.double.round(true)


@pytest.mark.parametrize("name", MACHINES)
@given(
    value=st.floats(-1e30, 1e30).filter(lambda value: abs(value) > 1e-30),
    text=st.text("AZ09 +.", min_size=2, max_size=2),
)
def test_words_keep_numbers_and_text(name, value, text):
    machine = build_machine(name)
    storage = machine.storage
    for kind in (Kind.REAL, Kind.DOUBLE):
        number = machine.arithmetic(kind).round(Fraction(value) / 3)
        assert storage.value(storage.image(number, kind), kind) == number
    assert storage.text(storage.text_image(text, storage.word_size)).rstrip() == text.rstrip()


@pytest.mark.parametrize(
    ("descriptor", "value", "text"),
    [
        # As gfortran prints them.
        ("F6.2", 0.125, "  0.12"),
        ("F6.2", -0.0, " -0.00"),
        ("F3.2", 0.5, ".50"),
        ("F4.1", 123.0, "****"),
        ("E12.4", 1e-120, "  0.1000-119"),
        ("1PE12.4", 9.99996, "  1.0000E+01"),
        ("2PE12.4", 1234.5, "  12.345E+02"),
        ("-1PE12.4", 1234.5, "  0.0123E+05"),
        ("G12.4", 12.5, "   12.50"),
        ("G12.4", 12345.0, "  0.1234E+05"),
        ("E12.4", float("nan"), "         NaN"),
        ("F12.4", float("-inf"), "   -Infinity"),
    ],
)
def test_modern_output_is_fortran_2008s(descriptor, value, text):
    assert write_records(Format(f"({descriptor})", build_machine("modern")), [value]) == [text]
