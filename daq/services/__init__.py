"""What sealbench does with a campaign. A service returns data and messages; it prints nothing."""
