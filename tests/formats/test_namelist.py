"""NAMELIST input, and output in each library's layout."""

import random

import pytest

from fortran_batch.formats.namelist import Member, read_namelist, write_namelist
from fortran_batch.machines.storage import Kind
from tests.formats.support import EVERY_MACHINE, Cards, machine_named

MEMBERS = [
    Member("N", Kind.INTEGER, ()),
    Member("H", Kind.INTEGER, (), short=True),
    Member("X", Kind.REAL, ()),
    Member("A", Kind.REAL, (2, 3)),
    Member("T", Kind.LOGICAL, (2,)),
    Member("Z", Kind.COMPLEX, ()),
    Member("D$", Kind.DOUBLE, ()),
]


def read(*images, name="ibm7094"):
    cards = Cards(*images)
    given = read_namelist("IN", MEMBERS, machine_named(name), cards.next_card, cards.report)
    return [(member.name, element, value) for member, element, value in given], cards


@pytest.mark.parametrize("name", EVERY_MACHINE)
@pytest.mark.parametrize(("opening", "end"), [("$", " $"), ("$", "$END"), ("$", ", $ REMARK"), ("&", " &END")])
def test_both_spellings_on_every_machine(name, opening, end):
    images = ["A TITLE", " $INPUT N=9 $", f" {opening}IN A=2*1.5,3, A(2,3)=", f"  -4, T=T,.FALSE., Z=(1,.5), N=12{end}"]
    values, cards = read(*images, "UNREAD", name=name)
    assert values == [
        *[("A", 0, 1.5), ("A", 1, 1.5), ("A", 2, 3.0), ("A", 5, -4.0)],
        *[("T", 0, True), ("T", 1, False), ("Z", 0, (1.0, 0.5)), ("N", 0, 12)],
    ]
    assert (cards.findings, cards.taken) == ([], 4)


@pytest.mark.parametrize(
    ("items", "values"),
    [
        ("A=,1,,2*,2", [("A", 1, 1.0), ("A", 5, 2.0)]),
        ("A(5) = 1 2 n=3", [("A", 4, 1.0), ("A", 5, 2.0), ("N", 0, 3)]),
        ("T=F T(2)=T", [("T", 0, False), ("T", 1, True)]),
        ("N=3., D$=.5, X=&1.E&1", [("N", 0, 3), ("D$", 0, 0.5), ("X", 0, 10.0)]),
        ("A='SIX OF $ONE', 2HA$", [("A", 0, "SIX OF"), ("A", 1, " $ONE"), ("A", 2, "A$")]),
        ("A%2<#5", [("A", 1, 5.0)]),
        ("N=12 ,", [("N", 0, 12)]),
    ],
)
def test_what_is_read(items, values):
    ours, cards = read(f" $IN {items} $")
    assert (repr(ours), cards.findings) == (repr(values), [])


@pytest.mark.parametrize(
    ("items", "told"),
    [
        ("Q=1", "column 6: Q is not in the group IN, which has N, H, X, A, T, Z, D$"),
        ("1,2", "column 6: a name and = should follow"),
        ("X=1,2", "column 10: too many values for X, which holds 1 value"),
        ("X=1,N 2", "column 10: `N` has no = after it"),
        ("A=999999999*1", "column 18: too many values for A, which holds 6 values"),
        ("A=99999999999*1", "columns 8-19: a repeat count must be"),
        ("A(3,1)=1", "columns 6-12: A(3,1) is outside the array A(2,3)"),
        ("A(0)=1", "columns 6-10: A(0) is outside"),
        (f"A({'9' * 30})=1", "columns 6-39: the subscripts of A must be whole numbers"),
        ("X(1)=1", "columns 6-10: X is no array"),
        ("X=1.2.3", "columns 8-12: `1.2.3` is no number: a second decimal point"),
        ("N=2.5", "columns 8-10: warning: N is an integer, so `2.5` reads as 2"),
        ("X=7HSEVENTH", "columns 8-16: warning: X has room for only 6 characters of this text"),
    ],
)
def test_bad_items(items, told):
    (ours,) = read(f" $IN {items} $")[1].told()
    assert ours.startswith(f"card 1, {told}")


def test_a_group_with_no_end_does_not_swallow_the_next():
    assert read(" $IN N=1", " $IN N=2 $")[1].told() == [
        "card 2, columns 2-4: `$IN` opens a group, but IN has had no $END"
    ]


def test_column_one():
    values, cards = read(" $IN", "1N=1 $")
    assert values == [("N", 0, 1)]
    assert cards.told() == ["card 2, column 1: warning: NAMELIST input starts in column 2, so `1` is lost"]
    assert read("$IN", "N=1 $")[0] == read(" &in", "n=1 /", name="modern")[0] == values
    values, cards = read("&IN N=2 &END", " &IN N=1 &END", name="ibm360")
    assert (values, [finding.diagnostic.code for finding in cards.findings]) == ([("N", 0, 1)], ["namelist-column"])


@pytest.mark.parametrize("name", ["ibm7094", "ibm360"])
def test_rubbish_gives_findings_and_no_other_trouble(name):
    chance, told = random.Random(2), 0
    pieces = [*"AXNTZ=,,*()' .-E&/1209", "A=", "N=", "Z=", "T=", "2H", "3*", "\t", "é"]
    for _ in range(2000):
        try:
            told += bool(read(" $IN " + "".join(chance.choices(pieces, k=6)), " $", name=name)[1].findings)
        except EOFError:
            continue
    assert told > 1000


def test_the_7094_layout():
    """From the recorded job TYPES."""
    contents = [
        (Member("EPOCH", Kind.DOUBLE, ()), [2438761.75]),
        (Member("Z", Kind.COMPLEX, ()), [(0.375, -0.5625)]),
        (Member("TRACE", Kind.LOGICAL, ()), [True]),
        (Member("A", Kind.REAL, (2, 3)), [2.0, 2.0, 3.0, 4.5, 0.5, -1.5]),
        (Member("KEY", Kind.INTEGER, (12,)), [n * n for n in range(1, 13)]),
    ]
    records = list(write_namelist("SETUP", contents, machine_named("ibm7094")))
    assert [len(record) for record in records] == [7, 41, 56, 19, 122, 34, 124, 92, 6]
    assert records[:4] + records[5:] == [
        "0$SETUP",
        "0EPOCH  =         0.2438761750000000D 07,",
        "0Z      =     (     0.37500000E 00,    -0.56250000E 00),",
        "0TRACE  =        T,",
        "                  -0.15000000E 01,",
        "0KEY    =                 1,              4,              9,             16,             25,             36,"
        "             49,",
        "                         64,             81,            100,            121,            144,",
        "0$ END",
    ]


@pytest.mark.parametrize("name", ["modern", "ibm370", "hp1000", "cdc3600"])
def test_the_default_layout_has_enough_digits_to_read_back(name):
    machine = machine_named(name)
    values = [machine.single.round(10.0**power / 3) for power in (-20, -1, 0, 1, 5, 20)]
    third = machine.double.nearest(1, 3)
    records = write_namelist("IN", [(MEMBERS[3], values), (MEMBERS[6], [third])], machine)
    assert [value for _, _, value in read(*records, name=name)[0]] == [*values, third]
