C     THE REPORT'S SECOND CASE, THROUGH THE LIBRARY
      DIMENSION U(250), V(250), WT(250), C(8), E(8), P(8,8), Q(8,8)
      READ INPUT TAPE 5, 10, NP, (U(I), V(I), WT(I), I = 1, NP)
      CALL POLFIT (U, V, WT, NP, 1, C, E, S, P, Q, IER)
      PRINT 11, IER, C(1), C(2), E(1), E(2), S
      PRINT 12, P(1,1), P(2,1), P(1,2), P(2,2)
      CALL EXIT
   10 FORMAT (I2/(3E10.0))
   11 FORMAT (I2, 1P5E14.6)
   12 FORMAT (1P4E14.5)
      END
*     DATA
 7
1.0       .36       2.0
2.0       .46       1.1
3.0       .62       0.9
4.0       .71       1.5
5.0       .87       2.2
6.0       .97       1.4
7.0       1.13      1.0
