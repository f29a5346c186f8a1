"""From settings to stored trials: plan, run, store and export."""
