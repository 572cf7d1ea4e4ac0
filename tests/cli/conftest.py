import os
import subprocess
import sys

import pytest

from tests.recorded import ROOT


@pytest.fixture
def command(tmp_path):
    """Runs the real command in a scratch folder that has the shipped decks and goldens."""
    for name in ("decks", "goldens", "tapes"):
        (tmp_path / name).symlink_to(ROOT / name)

    def run(*arguments, stdin=None, prelude=None, **options):
        start = ["-c", f"{prelude}; from fortran_batch.cli import main; main()"] if prelude else ["-m", "fortran_batch"]
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
        environment = os.environ | {"PYTHONPATH": str(ROOT)}
        return subprocess.run(
            [sys.executable, *start, *map(str, arguments)],
            input=stdin,
            cwd=tmp_path,
            env=environment,
            encoding="utf-8",
            check=False,
            **options,
        )

    return run
