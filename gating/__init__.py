"""Whether a change made a solver worse.

`gate` runs the trials, `file` keeps their scores, `rule` compares two sets of them, and `result`
words the outcome.
"""
