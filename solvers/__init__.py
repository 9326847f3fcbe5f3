"""One folder per algorithm. The harness finds them by name."""
