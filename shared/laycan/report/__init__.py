"""Plans as pages. Private."""
