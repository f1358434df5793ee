"""Starting, supervising and following the nodes of a lab."""
