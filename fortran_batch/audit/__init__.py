"""How many of the digits that a job printed were right, and where the rest were lost."""
