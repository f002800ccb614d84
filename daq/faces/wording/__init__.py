"""Plain text and table rows that several faces share. Nothing here draws."""
