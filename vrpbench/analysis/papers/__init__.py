"""One module per paper: its tables and figures, in its own layout."""
