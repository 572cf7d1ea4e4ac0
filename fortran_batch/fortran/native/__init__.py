"""The typed form and the machines' word code to WebAssembly, and its running."""
