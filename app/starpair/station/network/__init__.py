"""The survey network: one adjustment of positions and one of heights, from all survey pages."""
