"""Keeping a study: its start, its plan, the check of its records, and its archive."""
