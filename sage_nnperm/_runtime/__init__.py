"""Limits, arguments, loading Sage, progress, resources, tasks, interrupts and pickling."""
