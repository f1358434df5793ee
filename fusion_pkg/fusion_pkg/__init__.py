"""Many sensors to one skeleton per person."""
