"""Noticing that something is wrong, and telling someone."""
