"""Text in, decisions out: the user's settings, guards and casing around any method."""
