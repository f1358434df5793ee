# The start of a walk test.
std_msgs/Header header  # Onset of the last beep; may lie in the future.
string protocol         # A walkway.protocols plugin.
string settings_json
