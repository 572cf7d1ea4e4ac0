"""FORTRAN source jobs, which may call the other programs.

driver.py  runs each job that the monitors find
guess.py   the choice of a machine and a compiler, with its evidence
signs.py   what in a source tells one machine from another
clues.py   finds those signs
roles.py   what each unit is, from the cards and from what the job does with it
"""
