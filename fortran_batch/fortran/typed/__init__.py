"""The typed form: a program in which every conversion, address, temporary and jump is explicit.

Every choice that a dialect makes has been made, so nothing that reads it asks which compiler this is.
"""
