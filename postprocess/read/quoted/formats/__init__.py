"""The formats of a table. Each only turns a file into cells, and knows nothing of their meaning."""
