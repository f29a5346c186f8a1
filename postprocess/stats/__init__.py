"""Statistics, as pure functions. They know nothing of solvers, suites or pages."""
