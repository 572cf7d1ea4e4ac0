"""What is FORTRAN IV's own: its library, and the 7094's double-precision instructions."""
