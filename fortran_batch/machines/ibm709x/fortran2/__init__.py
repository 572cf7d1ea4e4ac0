"""What is FORTRAN II's own: its library, and the arithmetic of its D and I cards."""
