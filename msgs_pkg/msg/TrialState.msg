string id
string project
string subject
string visit
uint32 number
string folder      # On the control PC.
string protocol
float64 start_s
float64 stop_s     # 0 while the end is open.
float64 cue_s      # 0 without a cue.
string state       # recording, collecting, complete or partial
string decision    # undecided, kept or discarded
float32 progress   # Of collecting, from 0 to 1.
PartState[] parts
string[] problems
