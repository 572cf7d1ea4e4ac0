import pytest

DECK = """\
      DATA G /9.75/
      READ (5,1) H
    1 FORMAT (2F8.2)
      DO 2 I=1,3
      T = HALF(H)*I
     1    + G + RH0
    2 WRITE (6,1) T, T+1.
      X = SQRT(-1.)
      END
      FUNCTION HALF(A)
      HALF = A/2.
      END
    12.0
"""


@pytest.fixture
def trace(command, tmp_path):
    def traced(*arguments):
        (tmp_path / "deck").write_text(DECK)
        return command("trace", "deck", "--machine", "ibm360", *arguments)

    return traced


def test_each_value_leads_to_the_card_that_set_it(trace):
    assert trace("--line", "2", "--depth", "1").stdout == (
        "Line 2 of the listing,\n"
        "          |   21.75   22.75\n"
        "was printed by card 7:\n"
        "        7 |    2 WRITE (6,1) T, T+1.\n"
        "        3 |    1 FORMAT (2F8.2)\n"
        "\n"
        "T = 21.75, set by card 5:\n"
        "        5 |      T = HALF(H)*I\n"
        "        6 |     1    + G + RH0\n"
        "\n"
        "An expression = 22.75, set by card 7:\n"
        "        7 |    2 WRITE (6,1) T, T+1.\n"
    )


def test_going_deeper_reaches_the_data(trace):
    first_value = trace("--line", "2", "--depth", "3").stdout.split("\n\n")[1]
    assert [line for line in first_value.splitlines() if "|" not in line] == [
        "T = 21.75, set by card 5:",
        "    HALF = 6., set by card 11:",
        "        A = 12., read by card 2 from card 13:",
        "    I = 2, set by card 4:",
        "    G = 9.75, as given by card 1:",
        "    RH0 = 0., which was never set",
    ]


def test_a_message_of_the_library_leads_to_its_cause(trace):
    assert trace("--line", "4").stdout.endswith("was printed at card 8:\n        8 |      X = SQRT(-1.)\n")


def test_a_line_that_is_not_there(trace):
    result = trace("--line", "99")
    assert (result.returncode, result.stdout) == (2, "")
    assert "the listing has only" in result.stderr


def test_a_built_in_program_has_no_statements(trace):
    result = trace("--line", "1", "--program", "polfit")
    assert (result.returncode, result.stdout) == (2, "")
    assert "data for polfit" in result.stderr


@pytest.mark.parametrize("flags", [[], ["--realign"]])
def test_a_heading_leads_to_the_format_of_its_own_routine(command, flags):
    cards = ["      CALL S", "    7 FORMAT (5H MAIN)", "      END", "      SUBROUTINE S", "      IF (1.LT.2) PRINT 7"]
    cards += ["      RETURN", "    7 FORMAT (6H1TITLE/", "     1 6H+_____)", "      END"]
    deck = "".join(f"{card.lstrip() if flags else card}\n" for card in cards)
    shown = command("trace", "-", "--line", "2", *flags, stdin=deck).stdout.splitlines()
    assert [int(line.partition("|")[0]) for line in shown[3:]] == [5, 7, 8]
