# What to add to each sensor's stamps to get the control PC's time.
std_msgs/Header header
string[] sensors
float64[] offsets_s
float64[] uncertainties_s
