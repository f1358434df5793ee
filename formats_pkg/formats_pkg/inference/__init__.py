"""From a grid of cells to skeletons: the structure is inferred, and checked against the human body."""
