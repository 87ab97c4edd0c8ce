"""What the tide gauge and the soundings share, and hand on."""
