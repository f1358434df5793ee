"""How sure each figure of a summary is."""
