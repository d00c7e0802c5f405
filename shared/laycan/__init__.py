"""Laycan: which ship should carry which cargo, with a proof."""
