"""A campaign's records as spreadsheets (`files.prepare_export`), and its calendar as a file (`calendar_file`)."""
