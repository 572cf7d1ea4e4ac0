FTN4,L
      PROGRAM DECAY
      DOUBLE PRECISION X(8), Y(8), B(2)
      DO 1 K = 1, 8
      X(K) = K
    1 Y(K) = 3.D0*DEXP(-.25D0*X(K))
      B(1) = 2.
      B(2) = 0.
      CGNCE = 1.E-7
      MAXIT = 20
      CALL NLSQF (X, Y, 8, B, 2, CGNCE, MAXIT, IER, 0)
      WRITE (6,2) IER, B
    2 FORMAT (I2, 2F10.5)
      END
      DOUBLE PRECISION FUNCTION F(B,X)
      DOUBLE PRECISION B(2), X
      F = B(1)*DEXP(B(2)*X)
      END
