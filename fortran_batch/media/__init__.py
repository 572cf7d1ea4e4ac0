"""Bytes to records and back: text decks, card images and tape images."""

# Named here so that the command line can list them without loading a reader.
READABLE = ("text", "ascii", "ebcdic", "tap", "e11", "tpc", "p7b", "aws", "cbn", "bin", "h80")
WRITABLE = ("text", "ascii", "ebcdic", "tap", "p7b", "aws", "cbn", "bin")
