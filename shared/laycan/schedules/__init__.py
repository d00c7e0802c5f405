"""Enumeration and pricing of schedules, a ship at a time. Private."""
