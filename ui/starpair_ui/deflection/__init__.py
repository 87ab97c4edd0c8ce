"""The guided deflection station: two keys, and the answer converging on screen."""
