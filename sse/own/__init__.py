"""Reading a user's own replicates, from files or Python objects."""
