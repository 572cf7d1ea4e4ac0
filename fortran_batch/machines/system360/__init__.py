"""What the IBM System/360 and 370 share: hexadecimal arithmetic, and the library of FORTRAN G and H."""
