"""The operator's side of a campaign, apart from any screen: what to ask, and how an answer is stored."""
