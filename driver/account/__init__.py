"""One account of what ran, from which the terminal, the pages, LaTeX and the methods are worded.

`solvers` says what each label ran, `tuning` how it was tuned, `trials` which trials gave no result,
and `caveats` what a reader of the numbers must know. A suite states its own facts, in `SuiteInfo`.
"""
