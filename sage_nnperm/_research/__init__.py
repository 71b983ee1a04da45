"""Work on many classes at once: Wilf classes, and the command line."""
