"""The public functions; docs/python.md describes them."""
