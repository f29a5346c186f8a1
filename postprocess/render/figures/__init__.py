"""Figures for print, by Matplotlib. `drawing` writes their files, and the other modules draw."""
