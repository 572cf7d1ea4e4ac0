"""What is done with printed output: compare it, audit it, put it on paper, and draw it."""
