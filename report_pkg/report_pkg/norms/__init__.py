"""A lab's own normal bands: building them, their file, and scoring a walk against them."""
