"""A campaign's records as spreadsheets. `command.export_campaign` is the way in."""
