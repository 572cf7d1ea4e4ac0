"""Finds the slips of a program that was typed in or scanned. Nothing here changes what a sound deck does.

columns.py    source that has lost its leading blanks, and their restoring
mends.py      the misread character that would explain an error
review.py     every check of a source that compiled, and which of them `run` reports
finding.py    what each check gives
usage.py      where each unit sets, uses and passes each name
variables.py  names that are never set, or never used
calls.py      calls that disagree with the routine
hollerith.py  counts that take in too much
flow.py       statements that cannot be reached
likeness.py   which characters and names are taken for each other
"""
