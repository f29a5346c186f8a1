"""An example of a package that offers a solver and a suite to bbob-arena."""
