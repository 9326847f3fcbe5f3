"""From a name or a file to a problem, and what is published about it."""
