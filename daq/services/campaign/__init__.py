"""Opening a campaign: its folder, its records, its clock and its instruments."""
