"""The user's code in a process: apart from other code, and the same for every trial."""
