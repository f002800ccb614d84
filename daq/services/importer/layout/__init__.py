"""Where the tables on a sheet are, and what their headers and titles say."""
