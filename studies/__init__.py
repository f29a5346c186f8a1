"""The papers' own experiments: each public module here is one, and has a `STUDY`."""
