# A round trip from the control PC to a driver and back. Times are nanoseconds on the named host's clock.
int64 asked_ns     # Control PC: the question left.
int64 heard_ns     # Sensor PC: it arrived.
int64 answered_ns  # Sensor PC: the answer left.
string sensor      # Empty in the question, which goes to every driver.
