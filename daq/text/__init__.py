"""Text for people: messages as codes with parameters, their English, and the formats of times and figures."""
