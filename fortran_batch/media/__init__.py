"""Bytes to records and back: text decks, card images and tape images."""

# Named here so that the command line can list them without loading a reader.
READABLE = ("text", "ascii", "ebcdic", "tap", "e11", "tpc", "p7b", "aws", "cbn", "bin", "h80", "vb")
WRITABLE = ("text", "ascii", "ebcdic", "tap", "p7b", "aws", "cbn", "bin")

# The containers of holes; and all that hold cards, which have no closing marks.
PUNCHED = ("cbn", "bin", "h80")
CARD_CONTAINERS = ("ascii", "ebcdic", *PUNCHED)
CLOSING_MARKS = 2
# Codes that no text encoding has, but that --encoding may name: seven-track tape's, and two keypunches'.
IMAGE_CODES = ("bcd", "026", "029")
