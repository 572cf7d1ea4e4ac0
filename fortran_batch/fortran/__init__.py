"""Source jobs, which go one way: cards, job, statements, syntax, typed form, WebAssembly, run.

No text from a deck is ever handed to Python's own compiler, nor does any reach the WebAssembly.
"""
