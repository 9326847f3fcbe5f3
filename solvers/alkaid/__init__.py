"""AlkaidSD."""
