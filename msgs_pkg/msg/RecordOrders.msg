# All that the recorders should be doing. Sent again and again, so a recorder that was away catches up.
RecordOrder[] orders
string[] hosts
float64[] offsets_s  # What to add to each host's clock to get the control PC's.
