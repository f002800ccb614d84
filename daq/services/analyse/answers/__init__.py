"""The options for reading a table, saved for its next version: `file` reads and writes them, `fitting` applies them."""
