"""Cards to statements to a tree. One grammar takes every dialect, and knows nothing of machines."""
