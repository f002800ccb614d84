"""Searching for the plan that gives the best guarded bound within a lab's means."""
