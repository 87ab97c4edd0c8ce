"""What the star methods have in common."""
