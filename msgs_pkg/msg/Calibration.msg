# The calibration in force, as the text of its file.
std_msgs/Header header
string yaml
