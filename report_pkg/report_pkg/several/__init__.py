"""What the statistics of several trials share."""
