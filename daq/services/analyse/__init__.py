"""A life from a lab's own table, for the command line, Python and the web alike.

`options` checks what the user asks, the importer reads the file, and `estimate` puts the two together.
"""
