"""A listing as a PDF of line-printer paper: 132 columns, green bars and sprocket holes."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from typing import BinaryIO

import matplotlib
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas

from fortran_batch.diagnostics import Diagnostic, Place, counted, printable
from fortran_batch.listings import paper

# In points: paper 14 7/8 by 11 inches, at ten columns and six lines to the inch.
_WIDTH, _HEIGHT, _COLUMN, _LINE, _STRIP = 1071, 792, 7.2, 12, 36
_LEFT = (_WIDTH - paper.COLUMNS * _COLUMN) / 2
_TOP = (_HEIGHT + paper.LINES_A_PAGE * _LINE) / 2
_FONT = "DejaVuSansMono"


def write_fanfold(
    records: Iterable[str], stream: BinaryIO, title: str, report: Callable[[Diagnostic], None] | None = None
) -> None:
    # Unlike PDF's own Courier, this has the letters of every European title.
    pdfmetrics.registerFont(TTFont(_FONT, os.path.join(matplotlib.get_data_path(), "fonts", "ttf", f"{_FONT}.ttf")))
    size = _COLUMN / pdfmetrics.stringWidth("0", _FONT, 1)
    canvas = Canvas(stream, pagesize=(_WIDTH, _HEIGHT), invariant=True)
    canvas.setTitle(title)
    _define_paper(canvas)
    overruns: list[int] = []
    for number, page in enumerate(list(paper.pages(records)) or [[]], 1):
        overruns += [number for _, text in page if text[paper.COLUMNS :].strip()]
        canvas.doForm("paper")
        canvas.setFont(_FONT, size)
        canvas.setFillGray(0.1)
        for line, text in page:
            canvas.drawString(_LEFT, _TOP - line * _LINE - 9.5, printable(text[: paper.COLUMNS]))
        canvas.showPage()
    canvas.save()
    if overruns and report:
        message = f"the PDF lacks what lies past column {paper.COLUMNS}, on {counted(len(overruns), 'line')}"
        report(Diagnostic("warning", "past-the-paper", f"{message} from page {overruns[0]} on", Place(title)))


def _define_paper(canvas: Canvas) -> None:
    canvas.beginForm("paper")
    canvas.setFillColorRGB(0.88, 0.95, 0.88)
    for line in range(3, paper.LINES_A_PAGE + 1, 6):
        canvas.rect(_STRIP + 8, _TOP - line * _LINE, _WIDTH - 2 * _STRIP - 16, 3 * _LINE, stroke=0, fill=1)
    canvas.setFillGray(0.85)
    canvas.setStrokeGray(0.7)
    canvas.setDash(2, 3)
    for edge, middle in ((_STRIP, _STRIP / 2), (_WIDTH - _STRIP, _WIDTH - _STRIP / 2)):
        canvas.line(edge, 0, edge, _HEIGHT)
        for height in range(_STRIP // 2, _HEIGHT, _STRIP):
            canvas.circle(middle, height, 5.6, stroke=0, fill=1)
    canvas.endForm()
