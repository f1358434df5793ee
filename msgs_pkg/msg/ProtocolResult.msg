std_msgs/Header header  # When the test ended.
uint32 person_id
string protocol
string result_json      # As under "protocol" in result.json.
