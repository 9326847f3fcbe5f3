"""Tests and measures, on plain arrays."""
