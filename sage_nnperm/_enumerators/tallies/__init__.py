"""Counting the words of a class by named statistics. docs/statistics.md has the methods."""
