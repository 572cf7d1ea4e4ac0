"""FORTRAN source jobs, which may call the other programs."""
