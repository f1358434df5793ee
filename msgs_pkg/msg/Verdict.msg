# Whether the figures of a person's latest pass can be trusted.
std_msgs/Header header  # The last strike of the pass.
uint32 person_id
string verdict          # good, caution or bad
Finding[] findings
