"""Source decks: cards to statements, statements to syntax, syntax to Python closures, and their running.

No text from a deck is ever handed to Python's own compiler.
"""
