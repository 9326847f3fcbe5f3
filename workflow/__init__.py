"""The Snakemake rules, their scripts, and the papers' experiments."""
