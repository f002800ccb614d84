"""The live page, and the server that shows it."""
