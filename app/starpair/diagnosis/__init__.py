"""Finding the one ordinary mistake that would make a page's readings fit."""
