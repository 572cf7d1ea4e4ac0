import pytest

from fortran_batch.diagnostics import BatchError
from fortran_batch.media.table import Table


def numbers(text, decimal=None, said=None):
    table = Table(text.split("\n"), "table", decimal, [].append if said is None else said.append)
    return [[float(value) for value in row] for _, row in table.numbers(table.numeric[:2])]


@pytest.mark.parametrize(
    "text",
    [
        "1.5,1200\n-2,3.25",
        "x,y\n\n1.5,1200\n,\n-2,3.25\n",
        "Run 5\nx y\n 1.5\t 1200\n-2 3.25",
        "Run 5,,\nname,x,y\na,1.5,1.2e3\nb,-2,3.25",
        "sep=;\nx;y\n1,5;1200\n-2;3,25",
        "x;y\n1,5;1.200,0\n-2;3,25",
        "1,5\t1 200\n-2\t3,25",
        "1.5, 1200\n-2, 3.25",
        "1,5 1200\n-2 3,25",
        '"x","y"\n"1,5","1200"\n"-2","3,25"',
        'x,y\n1.5,"1,200.0"\n-2,3.25',
        "# x y\n1.5 1200\n# 7 7\n-2 3.25",
        "| x | y |\n|---|---|\n| 1.5 | 1200 |\n| -2 | 3.25 |",
    ],
)
def test_ways_of_saving_one_table(text):
    said = []
    assert numbers(text, said=said) == [[1.5, 1200], [-2, 3.25]]
    assert said == []


def test_title_and_columns():
    table = Table(["Wind tunnel,", "Speed,Drag", "1,2"], "table", None, print)
    assert (table.title, table.column("drag"), table.column("1")) == ("Wind tunnel", 1, 0)
    with pytest.raises(BatchError, match="no column 'lift'; it has 2 columns: Speed, Drag"):
        table.column("lift")


@pytest.mark.parametrize(
    ("text", "title", "name"),
    [
        ("Load,2019,2020\n1,2.5,2.6\n2,3.0,3.1", "", "2019"),
        ("Time (s)   Speed (m/s)\n1   2\n2   4", "", "speed (m/s)"),
        ("Thermistor cal, run three\nT,R\n1,2\n2,3", "Thermistor cal, run three", "R"),
    ],
)
def test_awkward_headers(text, title, name):
    table = Table(text.split("\n"), "table", None, [].append)
    assert (table.title, table.column(name), len(table.numbers([0, 1]))) == (title, 1, 2)


def test_a_missing_value_is_left_out_with_a_warning():
    said = []
    assert numbers("x,y\nNA,1\n2,\n3,4\n5,6", said=said) == [[3, 4], [5, 6]]
    assert [found.message[:6] for found in said] == ["line 2", "line 3"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x,y\n#DIV/0!,1\n2,3\n4,5", "line 2: `#DIV/0!` in column 1 is not a number"),
        ("x,y\n1,2\n3,4.O\n5,6", "line 3: `4.O` in column 2"),
        ("x,y\n1,5,2,5\n2,5,3,5", "line 2: 4 cells, where the first row has 2"),
        ("1\t1,200\n2\t3,400", "--decimal"),
        ("1,5;2\n2.5;3", "not a number with a decimal comma"),
        ("1 2 3\n4 6\n7 8 9", "line 2: a cell is missing"),
        ("x,y", "no row holds two numbers"),
    ],
)
def test_nothing_is_guessed(text, message):
    with pytest.raises(BatchError, match=message):
        numbers(text)


def test_the_decimal_mark_can_be_named():
    assert numbers("1\t1,200", ",") == [[1, 1.2]]
    assert numbers("1\t1,200", ".") == [[1, 1200]]


def test_an_exponent_without_its_letter_is_read_but_a_range_is_not():
    assert numbers("x y\n1 3.14-114\n2 -0.15+03\n3 1.2345-12") == [[1, 3.14e-114], [2, -150], [3, 1.2345e-12]]
    with pytest.raises(BatchError, match=r"`2\.5-10` in column 2 is not a number"):
        numbers("x y\n1 2\n2 2.5-10\n3 4")


@pytest.mark.parametrize(("second", "warnings"), [("<0.1,<0.1", 1), ("NA,NA", 1), ("1/s,m2", 0)])
def test_a_row_under_the_header_is_left_out_in_silence_only_if_it_has_units(second, warnings):
    said = []
    assert (numbers(f"x,y\n{second}\n20,4\n30,6", said=said), len(said)) == ([[20, 4], [30, 6]], warnings)


def test_a_name_without_its_unit_must_fit_only_one_column():
    table = Table(["T (K),T (C),Load [N]", "1,2,3"], "table", None, print)
    assert (table.column("load"), table.column("t (c)")) == (2, 1)
    with pytest.raises(BatchError, match="no column 'T'"):
        table.column("T")


@pytest.mark.parametrize(
    ("text", "warnings"),
    [
        ("day,x,y\n31.01.2024,1.5,1200\n01.02.2024,-2,3.25", []),
        ("x,y\n\uff11\uff0e\uff15,1200\n-2,3.25", []),
        ("name,x,y\nmean,1.5,1200\nmedian,-2,3.25", []),
        ("name,x,y\nsum,1.5,1200\nproduct,-2,3.25", []),
        ("name,x,y\na,1.5,1200\nb,-2,3.25\nTotal:,-0.5,1203.25\nMean,-0.25,601.625", ["line 4", "line 5"]),
        ("x,y\n1.5,1200\n-2,3.25\nTotal,1203.25", ["line 4"]),
    ],
)
def test_dates_wide_digits_and_totals(text, warnings):
    said = []
    assert numbers(text, said=said) == [[1.5, 1200], [-2, 3.25]]
    assert [warning.message[:6] for warning in said] == warnings


def test_a_last_row_that_adds_up_the_rest_is_kept_with_a_warning():
    said = []
    assert numbers("1,2.5\n2,4\n4,8\n7,14.5", said=said)[-1] == [7, 14.5]
    assert "line 4 is the sum" in said[0].message
