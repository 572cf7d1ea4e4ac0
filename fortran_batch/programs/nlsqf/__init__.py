"""BMR's NLSQF (R. F. Moore, Canberra): any model of one variable. The data deck is ours."""
