"""The functions of cec2014, cec2017 and cec2022 as formulas for the fast engine.

`basic` has the technical reports' basic functions, `forms` the ways in which they are moved and
combined, and `years` each competition's table. `estimated` is the entry. Where the organisers' code
differs from its report, we follow the code, and a comment says so.
"""
