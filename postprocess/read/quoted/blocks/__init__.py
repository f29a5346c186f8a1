"""From the cells of a sheet to its blocks, in which each result has its solver and its problem."""
