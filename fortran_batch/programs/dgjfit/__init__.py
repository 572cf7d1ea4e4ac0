"""The NBS package (J. G. Hust and R. D. McCarty, 1966): any linear model, with constraints. The data deck is ours."""
