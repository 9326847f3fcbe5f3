"""Figures in one style, at the width of a journal's column or page."""
