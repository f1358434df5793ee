# One step, named by the strike that ends it. NaN is unknown. Definitions: docs/parameters.md.
std_msgs/Header header
uint32 person_id
string side
float64[2] position_m
float64 heading_rad
float64 length_m
float64 width_m
float64 duration_s
float64 stride_length_m
float64 stride_time_s
float64 stride_speed_m_s
float64 stance_s
float64 swing_s
float64 single_support_s
float64 double_support_s
bool used
string reason  # Why it is not used.
