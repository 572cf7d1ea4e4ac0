"""What a running job asks of Python: its units, its transfers, the library of subroutines, and its limits.

`loader.LoadedProgram` is the way in. Output and warnings wait in a log, and whatever else the user could see is
preceded by `Runtime.flush`, so that all comes out in the order in which it happened.
"""
