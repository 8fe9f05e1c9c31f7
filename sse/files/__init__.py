"""Getting, reading and writing files."""
