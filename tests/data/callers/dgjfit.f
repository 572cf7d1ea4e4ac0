C     A PARABOLA THAT MUST PASS THROUGH (0,1)
      DIMENSION C(40,41), G(40)
      TYPE DOUBLE C, G, Y, YY, WT, WTSUM
      CALL DSUMUP (C, G, 0, Y, YY, WT, WTSUM, N)
      DO 1 I = 1, 6
      G(1) = 1.0D
      G(2) = I
      G(3) = I*I
      Y = 1 + 2*I + 3*I*I + (-1)**I
      WT = I
    1 CALL DSUMUP (C, G, 3, Y, YY, WT, WTSUM, N)
      G(2) = 0.0D
      G(3) = 0.0D
      CALL CONLSQ (C, G, 3, 1, 1.0D)
      CALL DGJFIT (C, G, 3, 1, N, YY, WTSUM)
      WRITE OUTPUT TAPE 61, 2, G(1), G(2), G(3), C(2,2)
    2 FORMAT (* RESULT*, 4D26.16)
      END
