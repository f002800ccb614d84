"""Before and around a campaign: its calendar, and rehearsals of its plan."""
