# The figures of one pass: updated with every step, and once more when the pass has ended.
std_msgs/Header header  # The last strike so far.
uint32 person_id
uint32 pass_index
bool complete
uint32 used_steps
float64 speed_m_s
float64 cadence_steps_min
float64 step_length_m
float64 stride_length_m
float64 step_width_m
float64 step_time_s
float64 stride_time_s
string details_json  # The whole summary and the posture, with the keys of result.json.
