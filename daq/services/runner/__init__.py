"""The program that owns the chambers, opens inspections and keeps the estimate up to date."""
