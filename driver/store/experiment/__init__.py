"""experiment.toml: what runs an output folder's labels again, and rebuilds its last report."""
