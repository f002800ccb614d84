"""Changes to a running plan, and corrections of mistakes. Each is appended, and what it corrects stays on record."""
