# Whether the sensors still agree with the calibration in force.
std_msgs/Header header
Finding[] findings     # Empty when they do.
string corrected_yaml  # The calibration that would make them agree, as the text of its file, if there is one.
