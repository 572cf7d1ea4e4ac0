"""What is done with printed output: compare it, put it on paper, and draw it."""
