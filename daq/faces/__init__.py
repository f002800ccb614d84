"""What people see: the console, the terminal, the report, the exports and the web page.

`wording` holds the text that they share.
"""
