std_msgs/Header header  # When it happened.
uint32 person_id
string side             # left or right
string kind             # foot_strike or foot_off
