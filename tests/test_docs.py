"""The examples in the README and the docs, run as they stand. `...` stands for any text."""

import doctest
import os
import re
import subprocess
import sys

import click
import pytest

import fortran_batch
from fortran_batch.cli import commands
from fortran_batch.listings import samples
from tests.recorded import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def examples(page):
    for block in re.findall(r"^```console\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL):
        for example in re.split(r"^\$ ", block, flags=re.MULTILINE)[1:]:
            yield example.partition("\n")[::2]


def run_example(command, folder):
    return subprocess.run(
        re.sub(r"(^|\| )fortran-batch", rf'\1"{sys.executable}" -m fortran_batch', command),
        shell=True,
        cwd=folder,
        env=os.environ | {"PYTHONPATH": str(ROOT)},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        check=False,
    )


@pytest.mark.parametrize("page", [page for page in PAGES if any(examples(page))], ids=lambda page: page.name)
def test_console_examples(page, tmp_path):
    for name in ("decks", "goldens", "tapes"):
        (tmp_path / name).symlink_to(ROOT / name)
    for command, expected in examples(page):
        done = run_example(command, tmp_path)
        pattern = ".*?".join(map(re.escape, expected.split("...")))
        assert re.fullmatch(pattern, done.stdout, re.DOTALL), f"$ {command}\n{done.stdout}"


def test_python_examples(monkeypatch):
    monkeypatch.chdir(ROOT)
    failed, attempted = doctest.testfile(str(ROOT / "docs/python.md"), module_relative=False)
    assert (failed, attempted > 10) == (0, True)


def test_every_public_name_is_documented():
    page = (ROOT / "docs/python.md").read_text()
    assert [name for name in fortran_batch.__all__ if not re.search(rf"[`.]{name}\b", page)] == []
    assert all(getattr(fortran_batch, name) for name in fortran_batch.__all__)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^)#]+)#?([^)]*)\)", page.read_text()):
        assert (page.parent / path).exists()
        assert not anchor or f"# {anchor.replace('-', ' ')}\n" in (page.parent / path).read_text().lower()


def help_examples():
    context = click.Context(commands)
    names = commands.list_commands(context)
    for command in (commands, *(commands.get_command(context, name) for name in names)):
        yield pytest.param(re.findall(r"^ +(fortran-batch .*)", command.help, re.MULTILINE), id=command.name)


@pytest.mark.parametrize("lines", list(help_examples()))
def test_help_examples_need_only_the_samples(lines, tmp_path):
    samples.copy_to(tmp_path)
    assert lines
    for line in lines:
        # The tests of the commands replay the whole tree.
        line = line.replace("replay decks goldens", "replay decks/llsqf goldens/llsqf")
        done = run_example(line, tmp_path)
        assert done.returncode == 0, f"$ {line}\n{done.stdout}"
