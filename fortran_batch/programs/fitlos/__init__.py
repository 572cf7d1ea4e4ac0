"""FITLOS (P. J. Smith, NASA Lewis, 1971): least-squares splines, from the original's cards."""
