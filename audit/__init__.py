"""`bbob-arena check`: a few hundred short runs that show what a solver's results can be worth."""
