"""Power series, recurrences, formulas, guesses and succession rules. They know no permutation."""
