"""Syntax to the typed form: names, types, the layout of storage, and every choice that a dialect makes.

`Linker.lower` is the way in. It makes a `Scope` for each unit, and `statements` lowers that with the rest.
"""
