# One host's share of a trial.
string host
string state  # pending, complete, partial or missing
uint64 copied_bytes
uint64 total_bytes
