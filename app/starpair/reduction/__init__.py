"""The frame of a reduction: what a method declares, what it is given and what it hands back."""
