"""Importing tides and soundings: long tables, read a column at a time, with their own clock."""
