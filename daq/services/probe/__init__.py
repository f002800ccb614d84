"""Help with connecting instruments: which drivers and ports there are, and whether each instrument answers."""
