"""The Snakemake rules, their scripts, and the papers' experiments."""

from vrpbench.storage import WORKFLOW

__all__ = ["RULES"]

RULES = str(WORKFLOW / "rules" / "study.smk")
