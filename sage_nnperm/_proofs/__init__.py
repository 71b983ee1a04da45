"""What is proved about a class: cited theorems, and proofs found and checked by machine."""
