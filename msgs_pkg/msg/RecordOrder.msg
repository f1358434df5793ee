# One interval to record, on the control PC's clock.
string trial_id
float64 start_s
float64 stop_s  # 0 while the end is open.
