"""Tables, and their forms as CSV, Markdown, LaTeX and HTML."""
