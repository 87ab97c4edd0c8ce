"""Talking to an instrument or a source of time. Every call blocks, for a bounded time."""
