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
