from tests.recorded import ROOT

PIPE = (ROOT / "tests/data/typed/pipe.f").read_text()


def test_warnings_alone_are_no_failure_and_the_job_is_not_run(command):
    done = command("check", "-", stdin=PIPE.replace("FRIC*RHO", "FRIC*RH0"))
    assert (done.returncode, done.stdout) == (0, "standard input: 0 errors, 1 warning\n")
    assert done.stderr.startswith("standard input: card 14, columns 19-21: warning: RH0 is used but never set")


def test_an_error_fails(command):
    done = command("check", "-", stdin=PIPE.replace("DO 10", "D0 10"))
    assert (done.returncode, done.stdout) == (1, "standard input: 1 error, 0 warnings\n")


def test_a_data_deck_is_refused(command):
    done = command("check", "decks/polfit/report.deck")
    assert (done.returncode, "a data deck for polfit" in done.stderr) == (2, True)
