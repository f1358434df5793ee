# Everyone in view at one moment. Sent when empty too, so that an empty room differs from a dead sensor.
std_msgs/Header header
Skeleton[] people
float32[4] floor  # Unit normal and offset: height = n . p + w. All zeros when unknown.
