"""The largest input that each job takes. Anything past it is refused at once."""

# Sizes n
LARGEST_COUNTED_SIZE = 10**7
LARGEST_SIZE_IN_COUNTS = 10**5
# Each of these counts has about n log n bits, so a longer list would fill the memory.
LARGEST_SIZE_IN_FACTORIAL_COUNTS = 10**4
LARGEST_ENGINE_SIZE = 1000
LARGEST_ITERATED_SIZE = 10**5
LARGEST_RANKED_SIZE = 1000
# For a distribution over W, over its reversal or with no patterns.
LARGEST_TALLIED_SIZE = 300
LARGEST_WORD_SIZE = 10**7
# The paper's array at one level has n^2 / 2 entries of up to 2.6 n bits.
DEEPEST_LABEL_ARRAY = 2000
LARGEST_COMPARED_SIZE = 10**4

# Schemes. The sizes are for no variable, one, two and so on; the last holds for more too.
LARGEST_SIZES_COUNTED_BY_SCHEME = (30000, 10000, 2000, 1000)
LARGEST_SIZES_SAMPLED_BY_SCHEME = (30000, 5000, 1000)
LARGEST_LABELLED_SIZE = 10**5
MOST_SEARCH_STEPS = 10**12
MOST_SHAPES_DRAWN = 200

# Patterns
LONGEST_AVOIDED_PATTERN = 10
LONGEST_SEARCHED_PATTERN = 1000
MOST_PATTERNS = 10**5
DEEPEST_NESTING = 20  # of brackets in a text

# Words
MOST_WORDS_LISTED = 10**7
MOST_LETTERS_LISTED = 5 * 10**8  # a letter takes 8 bytes
MOST_WORDS_TALLIED = 10**10
MOST_POSITIONS_LISTED = 3 * 10**7
LARGEST_VALUE_OF_A_STATISTIC = 10**8

# Series
MOST_GIVEN_TERMS = 10**4
MOST_FITTED_TERMS = 1000
LARGEST_OFFSET = 1000
MOST_ASYMPTOTIC_TERMS = 1000
LARGEST_FORMULA_INDEX = 10**7  # for a formula whose values grow faster than a power of n

# Pictures
LARGEST_SIZE_AS_ARCS = 200
LARGEST_SIZE_IN_CHARACTERS = 1000
MOST_NODES_DRAWN = 600
MOST_NODES_IN_DIGRAPH = 10**6
