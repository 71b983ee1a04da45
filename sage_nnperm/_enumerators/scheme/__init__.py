"""Finding a labelling for a set of patterns, and counting by it. See docs/schemes.md."""
