"""From a rule to a solution. Nothing here is trusted: the checker verifies what it returns."""
