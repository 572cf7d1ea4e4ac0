"""POLFIT II (M. P. Lietzke, Oak Ridge): a weighted polynomial, from the original's cards."""
