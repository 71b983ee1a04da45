"""The largest input that each job takes. Anything past it is refused at once."""

# Sizes n
LARGEST_COUNTED_SIZE = 10**7
LARGEST_SIZE_IN_COUNTS = 10**5
# Each of these counts has about n log n bits, so a longer list would fill the memory.
LARGEST_SIZE_IN_FACTORIAL_COUNTS = 10**4
LARGEST_ENGINE_SIZE = 1000
LARGEST_ITERATED_SIZE = 10**5
LARGEST_RANKED_SIZE = 1000
LARGEST_WORD_SIZE = 10**7
# The paper's array at one level has n^2 / 2 entries of up to 2.6 n bits.
DEEPEST_LABEL_ARRAY = 2000

# Patterns
LONGEST_AVOIDED_PATTERN = 10
LONGEST_SEARCHED_PATTERN = 1000
MOST_PATTERNS = 10**5

# Words
MOST_WORDS_LISTED = 10**7
MOST_WORDS_TALLIED = 10**10

# Series
MOST_GIVEN_TERMS = 10**4

# Pictures
LARGEST_SIZE_AS_ARCS = 200
LARGEST_SIZE_IN_CHARACTERS = 1000
MOST_NODES_DRAWN = 600
MOST_NODES_IN_DIGRAPH = 10**6
