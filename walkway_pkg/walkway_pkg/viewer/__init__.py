"""What there is to see of a running lab, and the node that draws it for RViz."""
