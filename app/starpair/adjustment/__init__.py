"""Weighted least squares, means and the blunder test. Nothing here knows what is measured."""
