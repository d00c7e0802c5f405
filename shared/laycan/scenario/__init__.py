"""Ships, cargoes, distances and their rules. Private."""
