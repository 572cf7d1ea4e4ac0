import json

import pytest

WRONG, SOUND, UNCHECKED = (
    f"decks/{name}.deck" for name in ("polfit/x-zero-and-exact-fit", "polfit/report", "fitlos/calibration")
)


@pytest.mark.parametrize(("deck", "status"), [(SOUND, 0), (WRONG, 1), (UNCHECKED, 1)])
def test_strict_exits_by_the_verdict(command, deck, status):
    assert command("audit", deck, "--brief", "--strict").returncode == status


def test_json_gives_the_causes_and_figures_as_data(command, tmp_path):
    done = command("audit", "--json", WRONG)
    found = json.loads(done.stdout)
    first = found["verdicts"][0]
    assert (done.returncode, found["verdict"], first["verdict"]) == (0, "wrong", "wrong")
    assert [(cause["card"], cause["kind"]) for cause in first["causes"]] == [(2, "defect")]
    assert [first["figures"][0][key] for key in ("printed", "true", "digits_right")] == ["9.999996E-01", 1.0, 6]
    assert "wrong" in command("audit", WRONG, "--json", "out.json").stdout
    assert json.loads((tmp_path / "out.json").read_text()) == found


def test_json_is_not_written_over_the_deck(command, tmp_path):
    (tmp_path / "deck").write_text(text := (tmp_path / SOUND).read_text())
    assert command("audit", "deck", "--json", "deck").returncode == 2
    assert (tmp_path / "deck").read_text() == text


def test_a_job_that_was_not_run_leaves_the_json_alone(command, tmp_path):
    (tmp_path / "deck").write_text("      X = 1.\n      Y = (X\n      PRINT *, Y\n      END\n")
    (tmp_path / "out.json").write_text("earlier")
    assert command("audit", "deck", "--json", "out.json").returncode == 1
    assert (tmp_path / "out.json").read_text() == "earlier"


def test_a_deck_must_be_named(command):
    assert ["Missing argument" in command("audit", *flags).stderr for flags in ((), ("--strict",))] == [True, True]
