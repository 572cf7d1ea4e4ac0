"""HSL's VC04 (J. Ledger, Harwell, 1985): the straight line. The data deck is ours."""
