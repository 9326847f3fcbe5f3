"""Tests of significance, on plain numbers."""
