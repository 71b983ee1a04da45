"""Loading the whole of Sage, which takes seconds, on first use."""


def load_sage() -> None:
    """Call this before algebra or drawing, and before importing a module that does either."""
    import sage.all  # noqa: F401  (most of Sage cannot be imported piecemeal in a cold process)
