"""Raising alarms, and sending notifications of them."""
