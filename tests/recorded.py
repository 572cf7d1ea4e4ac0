"""Access to the results recorded from period software. See tests/data/README.md."""

from pathlib import Path

from fortran_batch.machines.storage import Kind

ROOT = Path(__file__).parent.parent
DATA = ROOT / "tests" / "data"


def rows(name):
    lines = (DATA / name).read_text().splitlines()
    table = [line.split("\t") for line in lines if not line.startswith("#")]
    assert table
    return table


def probes(name):
    """Each probe's title and the records that it wrote."""
    found = {}
    for line in (DATA / "vectors" / name).read_text().splitlines():
        if line.startswith("== "):
            records = found[line[3:]] = []
        elif line.startswith("|"):
            records.append(line[1:-1])
    return found


def decode(machine, text, kind=Kind.REAL, base=8):
    return machine.storage.codecs[kind].decode(int(text, base))


def encode(machine, value, kind=Kind.REAL):
    return machine.storage.codecs[kind].encode(value)
