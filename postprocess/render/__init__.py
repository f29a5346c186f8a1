"""Drawing a `Table` or a `Plot`: as HTML, CSV, LaTeX, a figure, or in the terminal.

Nothing here can see a trial, so nothing here can compute a result.
"""
