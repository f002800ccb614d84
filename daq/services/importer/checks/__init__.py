"""The reading of a table, checked against its own numbers. `records.checked_records` is the way in."""
