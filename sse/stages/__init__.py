"""The workflow's stages, each a function from its input files to its output files."""
