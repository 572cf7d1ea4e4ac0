"""The common elementary functions of IEEE doubles, in word code, for any machine whose own methods are not known.

Each carries about 66 bits and rounds once, so it nearly always gives the nearest double, and the same one on every
host. Each takes only ordinary arguments, and gives `DECLINED` for the rest: those that mean trouble, and rare ones
such as huge angles. `library` makes a machine's operations of them, and sends what they decline to Python.
"""

import math

DECLINED = math.nan
