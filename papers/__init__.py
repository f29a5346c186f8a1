"""`run --from`: several experiments from one file, and the page that joins their reports."""
