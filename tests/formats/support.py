from fortran_batch.diagnostics import Place
from fortran_batch.machines import MACHINES, build_machine, cdc6600, ibm360
from fortran_batch.machines.cdc6600.format_rules import FORTRAN_EXTENDED
from fortran_batch.machines.system360.format_rules import SYSTEM_360

EVERY_MACHINE = list(dict.fromkeys([*MACHINES, "ibm360", "cdc6600"]))


def machine_named(name):
    if name == "ibm360":
        return ibm360.build()._replace(format_rules=SYSTEM_360)
    if name == "cdc6600":
        return cdc6600.build()._replace(format_rules=FORTRAN_EXTENDED)
    return build_machine(name)


class Cards:
    """A deck to read from, which raises EOFError at its end, and the findings about it."""

    def __init__(self, *images):
        self.images = images
        self.taken = 0
        self.findings = []
        self.report = self.findings.append

    def next_card(self):
        if self.taken == len(self.images):
            raise EOFError
        self.taken += 1
        return Place("deck", self.taken, image=self.images[self.taken - 1])

    def told(self):
        return [str(finding.diagnostic).split("\n")[0].removeprefix("deck: ") for finding in self.findings]
