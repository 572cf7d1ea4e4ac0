"""What the IBM 7090 and 7094 share, and the libraries of their two compilers."""
