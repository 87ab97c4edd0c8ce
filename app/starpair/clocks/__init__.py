"""Clocks: the kinds of time they keep, their corrections and their rates."""
