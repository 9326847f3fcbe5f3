"""From run records to tables, figures and a report."""
