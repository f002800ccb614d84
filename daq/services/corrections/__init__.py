"""The ways back from a mistake. Each appends an amendment, and what it corrects stays on record."""
