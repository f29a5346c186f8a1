"""A paper's stores, code and versions as one zip file, and what its reader does with them."""
