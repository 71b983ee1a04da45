"""Words as tuples of letters: patterns, statistics, and reading what people type."""
