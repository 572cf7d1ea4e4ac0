"""What machines share if they round the exact result to nearest, a tie away from zero, and a double holds their words.

The host does the work in doubles, and the machine says only how a word becomes a double and a double a word.
"""
