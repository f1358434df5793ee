# What kind of camera and body tracker a sensor is.
string name
float64[2] half_view_tangents  # Of half the field of view: across, then up and down.
float64[2] range_m             # The nearest and the farthest depth at which it works.
float64 noise_m                # SD per axis of a trunk joint at a depth of 3 m.
float64 noise_range_m          # The noise's variance is in proportion to 1 + (depth / this)^4.
string[] joints                # The names of those that the tracker itself finds. Any other is made up.
float64 rate_hz                # Nominal.
