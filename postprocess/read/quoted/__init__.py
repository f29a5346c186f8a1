"""Other people's results that are no logs: a competition's result files, and tables.

`entrants` and `table` read them.
"""
