"""The commands. A docstring is its command's help, and a return value its exit code."""
