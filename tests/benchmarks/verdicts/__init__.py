"""Sets `audit`'s verdicts on seeded random cases beside an independent calculation in mpmath.

    python -m tests.benchmarks.verdicts [--cases 1000] [--first 0] [--show SEED]

Every other round of cases is ill-conditioned. The exit status is 1 if any verdict is false.
"""
