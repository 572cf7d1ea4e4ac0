"""The public Python interface, which the package itself exports."""
