"""The steps from a scenario to a result; verifying; explaining. Private."""
