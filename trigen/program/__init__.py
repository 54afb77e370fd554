"""From a Plant to a Program: one sparse matrix with typed rows and columns."""
