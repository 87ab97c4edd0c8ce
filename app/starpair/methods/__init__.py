"""A folder for each method, with all that is particular to it. `registry` lists them."""
