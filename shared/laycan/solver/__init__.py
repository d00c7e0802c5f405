"""Set problems: simplex, column subtraction, and the CBC and HiGHS engines. Private."""
