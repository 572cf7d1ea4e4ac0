FTN4,L
      PROGRAM TABLE
      DIMENSION X(5), Y(5), B(10), A(6), R(6), AUX(2)
      DATA X /0.,1.,2.,3.,4./, Y /1.,3.85,6.5,9.35,12.05/
      DATA A /1.,2.,9.,1.,1.,4./, R /8.,23.,15.,1.,2.,1./
      CALL LLSQF (X, Y, 5, B, 2, IER, 6)
      CALL LLSQF (X, Y, 5, B, 11, JER, 6)
      CALL GELS (R, A, 3, 2, 1.E-6, KER, AUX)
      WRITE (6,1) IER, JER, KER, R
    1 FORMAT (" CODES",3I3/6F7.3)
      END
      END$
