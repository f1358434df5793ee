std_msgs/Header header  # The host's own clock.
string host
string[] recording      # Trial ids.
uint64 free_bytes
string problem
