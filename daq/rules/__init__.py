"""What follows from the plan, the records and the time. Nothing here reads a file, a database or an instrument."""
