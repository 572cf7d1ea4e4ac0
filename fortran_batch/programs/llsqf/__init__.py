"""BMR's LLSQF (R. F. Moore, Canberra): an unweighted polynomial. The data deck is ours."""
