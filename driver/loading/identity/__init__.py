"""What a trial's key knows of a user's code: its files or objects, and its libraries."""
