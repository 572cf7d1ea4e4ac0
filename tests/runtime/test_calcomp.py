"""CalComp's routines. No plot of theirs was recorded: the figures here are worked from their definitions."""

import io

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.image import imread
from pypdf import PdfReader

from fortran_batch.batch.job import Setup
from fortran_batch.fortran.runtime.system import plotter
from fortran_batch.fortran.runtime.system.calcomp import number_text, scaled
from fortran_batch.listings.drawings import pictures_in, write_drawings
from fortran_batch.machines import MACHINES
from tests.cli.conftest import command  # noqa: F401
from tests.decks import codes
from tests.fortran.support import cards_of
from tests.runtime.support import job, run_with, words

GRAPHS = """CALL PLOTS(0,0,9); DO 1 I=1,3; CALL AXIS(0.,0.,1HY,1,2.,90.,0.,1.); CALL PLOT(.2,0.,-3)
    CALL PLOT(3.,2.,2); 1 CALL PLOT(6.,0.,-3); CALL PLOT(0.,0.,999); END"""


def drawn(text, machine="ibm360", expected=()):
    frames = []
    assert [said.code for said in run_with(Setup(drawn=frames.append), text, machine)] == list(expected)
    return frames


def lines(frames):
    return [np.round(stroke.points, 4).tolist() for frame in frames for stroke in frame.strokes]


@pytest.mark.parametrize(
    ("least", "greatest", "length", "increment", "expected"),
    [
        (1, 42, 5, 1, [0, 10]),
        (301, 912, 10, 2, [240, 80]),
        (0.1, 0.6, 5, 1, [0.1, 0.1]),
        # A step of 8 would run from 24 only down to -8.
        (-9, 22, 4, -1, [30, -10]),
        (0, 0, 5, 1, [0, 0.2]),
    ],
)
def test_scale_stores_its_answers_after_the_points(least, greatest, length, increment, expected):
    step = abs(increment)
    program = f"""DIMENSION A(7); A(1)={greatest}; A({1 + step})={least}; CALL SCALE(A,{length}.,2,{increment})
        PRINT 1,A({1 + 2 * step}),A({1 + 3 * step}); 1 FORMAT(2F10.4); END"""
    assert list(map(float, words(program, machine="ibm360"))) == expected


@given(st.floats(-1e30, 1e30), st.floats(0, 1e30), st.floats(0.5, 100))
def test_a_scaled_axis_takes_in_its_data_with_a_round_step(least, spread, length):
    least, spread = round(least, 30), round(spread, 30)
    first, step = scaled(least, least + spread, length)
    slack = 0.02 * step + 1e-14 * abs(least)
    assert first - slack <= least <= least + spread <= first + length * step + slack
    assert f"{step:e}"[:8] in {f"{digit}.000000" for digit in (1, 2, 4, 5, 8)}


@pytest.mark.parametrize(
    ("decimals", "expected"), [(2, "-123.46"), (0, "-123."), (-1, "-123"), (-2, "-12"), (-9, ""), (4, "-123.4567")]
)
def test_number_s_spellings(decimals, expected):
    assert number_text(-123.4567, decimals) == expected


@pytest.mark.parametrize("machine", MACHINES)
def test_origin_factor_and_text(machine):
    (frame,) = drawn(
        """CALL PLOTS; CALL PLOT(1.,1.,-3); CALL FACTOR(.5); CALL PLOT(2.,0.,2); CALL PLOT(2.,4.,2); CALL WHERE(X,Y,F)
        CALL SYMBOL(X,Y,F,13HA LONG TITLE ,90.,12); CALL NEWPEN(2); CALL NUMBER(999.,999.,.5,2.5,0.,1); END""",
        machine,
    )
    assert lines([frame]) == [[[1, 1], [2, 1], [2, 3]]]
    assert [(label.pen, *np.round(label.corner, 4), label.height, label.text) for label in frame.labels] == [
        (1, 2, 3, 0.25, "A LONG TITLE"),
        (2, 2, 6, 0.25, "2.5"),
    ]


def test_line_uses_the_scales_and_marks_every_other_point():
    data = "DIMENSION X(5),Y(5); DATA X/10.,20.,30.,10.,10./,Y/4.,0.,2.,4.,-2./;"
    assert lines(drawn(data + "CALL LINE(X,Y,3,1,2,13); END")) == [
        [[0, 0], [1, 2], [2, 1]],
        [[0, -0.04], [0, 0.04]],
        [[2, 0.96], [2, 1.04]],
    ]


def test_an_axis_takes_out_a_power_of_ten_and_keeps_to_its_side():
    (frame,) = drawn("CALL AXIS(0.,0.,4HLOAD,-4,2.,0.,-4000.,4000.); END")
    assert [label.text for label in frame.labels] == ["-40.00", "0.00", "40.00", "LOAD  *10", "2"]
    assert all(label.corner[1] + label.height < 0 for label in frame.labels)


@pytest.mark.parametrize(
    ("call", "code"),
    [
        ("CALL AXIS(0,.FALSE.)", "plotter-call"),
        ("CALL SCALE(1.,2.,3.,4.)", "plotter-call"),
        ("CALL SCALE(A,0.,2,1)", "plotter-call"),
        ("CALL LINE(A,A,2,1,0,0)", "plotter-call"),
        ("CALL AXIS(0.,0.,1HX,1,1.E30,0.,0.,1.)", "plotter-call"),
        ("CALL PLOT(1.E30,0.,3)", "off-paper"),
        ("CALL SCALE(A,5.,3,1)", "job-stopped"),
    ],
)
def test_a_call_that_cannot_be_drawn_is_named(call, code):
    assert drawn(f"DIMENSION A(4); {call}; END", expected=[code]) == []


def test_without_plot_there_is_one_warning():
    result = job(GRAPHS)
    assert (codes(result), "--plot" in result.warnings[0].message) == (["plotter"], True)


def test_only_so_much_is_kept(monkeypatch):
    monkeypatch.setattr(plotter, "MOST_POINTS", 50)
    (line,) = lines(drawn("DO 1 I=1,200; 1 CALL PLOT(FLOAT(I),0.,2); END", expected=["plotter"]))
    assert 45 < len(line) <= 50


def test_each_graph_is_a_page_of_its_true_size():
    stream = io.BytesIO()
    write_drawings(pictures_in(drawn(GRAPHS)), stream, "pdf")
    # The title's edge is 0.49 inches left of the axis, the line ends at 3.2, and each margin is 0.3.
    assert [round(page.mediabox.width / 72, 2) for page in PdfReader(stream).pages] == [4.29] * 3


def test_the_command_draws_the_ink_where_the_pen_went(command, tmp_path):  # noqa: F811
    source = "\n".join(cards_of("CALL PLOT(2.,0.,2); CALL PLOT(2.,1.,2); END"))
    done = command("run", "-", "--program", "fortran", "--plot", "corner.png", stdin=source)
    assert (done.returncode, done.stderr) == (0, "")
    ink = imread(tmp_path / "corner.png")[::-1, :, 0] < 0.7
    assert (ink.sum(axis=1).argmax(), ink.sum(axis=0).argmax()) == pytest.approx((0.3 * 110, 2.3 * 110), abs=2)
