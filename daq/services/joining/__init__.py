"""Bringing a lab's own table into a campaign: the inspections that it has had so far, or seals aged in store."""
