"""The body of one walker: which leg is which, and what it stands on."""
