"""What a campaign is and where it stands. Everything here follows from the plan, the records and the time."""
