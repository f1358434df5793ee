# One person's joint angles at one moment. NaN is unknown.
std_msgs/Header header
uint32 person_id
string[] names        # As the columns of angles.csv.
float64[] angles_deg
