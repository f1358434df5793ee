std_msgs/Header header
TrialState[] trials        # The latest ones and those with parts to come, oldest first.
RecorderState[] recorders  # Those that are heard.
string[] silent_hosts
