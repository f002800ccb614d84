"""The life estimate of a campaign, its warnings, and the advice on stopping."""
