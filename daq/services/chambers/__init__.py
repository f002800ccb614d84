"""What the runner and the commands share about a chamber: its identity, its claim, and stopping it."""
