"""The tuned numbers of the step method, each with its unit and its source.

A name ends in its unit. One that has none is a plain share or factor, and `LEGS` means leg lengths.
The word that begins a comment names the source:

- mocap, video, kinect, slow: chosen on that set of docs/validation.md.
- all: chosen with plots of every real set in view.
- simulator: chosen on simulated walkers, because no real set has the truth.
- body: it follows from anatomy, physics or clinical custom, and was not fitted.
"""

from core_pkg import body

# The body.
MOVING_M_S = body.MOVING_M_S  # all: a slower pelvis, or belt, is at rest.
TRAVEL_SIGMA_S = 0.35  # body: smoothing over this evens out a step.
LONGEST_BRIDGE_S = 0.6  # kinect: a joint that is unseen for longer is not filled in.
SPIKE_M = 0.15  # all: a joint that leaps this far out of its course was misplaced.
FOOT_SIGMA_S = 0.045  # mocap: the smoothing of a foot's speed.

# Jitter, which moves all joints at once.
JITTER_SHARE = 1.0  # video: how much of it is taken out.
SURGE_M = 0.008  # video: less shared shaking than this is the walker's own.
PATH_SIGMA_S = 0.55  # video: the pelvis's even path is fitted over this.
OUTLIER_M = 0.03  # all: no single frame counts for a larger error.

# Swings.
SWING_SPEED = 0.85  # mocap: of walking speed. A faster foot earns a swing.
SLOWEST_SWING_M_S = 0.15  # mocap: the same for a shuffle.
NOISE_SPEED_PER_S = 16.0  # simulator: times the noise, the speed that a standing foot can seem to have.
SWING_COST_LEGS = 0.025  # all: what a swing must earn,
SWING_COST_S = 0.1  # all: and the body's travel in this time on top.
REPEAT_COST_S = 0.2  # all: and this as well, where one foot swings twice in a row.
STANDING_WEIGHT = 2.0  # kinect: a slow frame counts this much more against a swing than a fast one for it.
LEAST_ADVANCE_LEGS = 0.04  # simulator: a foot that advances less steps on the spot.
CUT_SHORT = 0.1  # mocap: of those limits, for a swing that the recording cuts short.

# The ground, and the way that the body faces.
FLAT_FOOT = (0.15, 0.5)  # all: the part of a swing in which the other foot lies flat.
ON_ONE_FOOT = (0.0, 0.75)  # all: the part in which it surely stands.
MOST_BELT_ERROR = 0.3  # kinect: of a stated speed. If the feet differ by more, it is doubted.
STAYS_PUT = 0.5  # all: of the belt's speed. On a belt, the pelvis is slower than this.
SHORTEST_BELT_M = 0.7  # body: a stride. Feet that slide less only shuffled.
GROUND_SPEED_ERROR = 0.02  # simulator: of a belt's speed, from step to step.
TRAILING_KNEE_M = 0.01  # kinect: by this much a backward walker's swinging knee trails the other.
MOSTLY = 0.75  # all: the share of steps, or of frames, that must agree before a condition is named.

# Events.
TOE_SHARE = 0.4  # mocap: the point that is followed lies this far from the ankle to the toe.
LEG_SHARE = 0.75  # all: of a strike that the leg's angle decides. The foot's speed decides the rest.
OFF_SPEED = 1.35  # mocap: of walking speed.
OWN_PACE = 1.2  # mocap: how far a strike follows each leg's own pace, as in a limp.
STRIKE_LAG_S = -0.019  # mocap: from the leg's furthest reach to the force on the plate,
STRIKE_LAG_SWINGS = 0.12  # slow: and this part of the swing's time on top.
OFF_LAG_S = 0.003  # mocap
SHANK_SHARE = 0.25  # mocap: of a foot off that the shank's tilt decides. Without toes, it decides alone.
TILT_SIGMA_S = 0.08  # video: the smoothing of that tilt.
TILT_AFTER_OFF_S = 0.05  # mocap: the shank is most tilted this long after the foot off.
MOST_SHANK_SHIFT_S = 0.1  # video
EVENT_REACH_S = 0.25  # mocap: an event lies no further outside its swing.

# Footfalls.
STANCE_STEPS = 1.1  # mocap: a foot lies still for this many step times from its strike.
STANCE_MARGIN_STEPS = 0.1  # simulator: it still lands for this long, and its heel rises for twice as long.
TOE_STEADIES = 0.25  # mocap: how much of the toe's unusual offset moves a footfall.
KNEE_STEADIES = 0.5  # mocap: the same for the thigh's, across the walk and at most.
PELVIS_SHARE = 1.0  # all: how far the steps' lengths are brought to the pelvis's travel.
PELVIS_ERROR_M = 0.01  # mocap: per step. Where the feet differ by less, they are believed as much.
UNSEEN_STRIKE_S = 0.04  # simulator: the error of a strike that was filled in.

# Which steps count.
STEADY = 0.8  # all: of the pace nearby, and of that foot's step time.
FULL_STRIDE = 0.9  # all: of the strides before it. A shorter one at the end of a walk is a stop.
FULL_STRIDE_BEFORE_A_STOP = 0.95  # simulator: the same, where the next step is known to be one.
SHORTEST_WALK_LEGS = 0.5  # body: somebody who gets less far only shifts their feet.
REST_WITHIN_S = 2.0  # simulator: a walk of three steps with a rest this near each end was never steady.
TURN_DEG = 15.0  # mocap: within one step.
SIDE_ON = 0.55  # kinect: of the shoulders' usual width, while someone turns on the spot.
SHORTEST_PAUSE_S = 1.0  # body: the shortest freeze that clinical ratings count,
PAUSE_SWINGS = 2  # mocap: and in swing times, since a very slow walker rests after every step.
PAUSE_PROGRESS = 0.25  # kinect: of the pace around it. A pelvis that gets further has not stopped.
SHORTEST_STEP_S = 0.25  # body: 240 steps a minute.
LONGEST_STEP_LEGS = 1.6  # body
WIDEST_STEP_M = 0.5  # body: a wider one is a step to the side.
FACING_AWAY = -0.3  # body: the cosine between the front and the travel of someone who walks backwards.

# What is not level forward walking.
PINNED_M = 0.008  # mocap: the pelvis's sway. Even on a treadmill it is 1.5 cm or more.
SLIDE_SCATTERS = 2.3  # all: a slide of standing feet is steady if it is this many times its scatter.
MOST_SLIDE_M_S = 0.05  # kinect: before a fixed camera they slide no faster backwards,
MOST_CREEP_M_S = 0.2  # kinect: forwards,
MOST_DRIFT_M_S = 0.08  # kinect: or sideways.
SINK_M = 0.025  # body: runners sink by 5 to 10 cm over the standing leg, and walkers rise by 1 to 5 cm.
SLOWEST_RUNNING_STEP_S = 0.48  # body: 125 steps a minute.
STAIRS_RISE_M = 0.24  # body: two low stairs.
STAIRS_DEG = 13.0  # body: stairs have 20° to 40°.
SLOPE_DEG = 6.0  # body: ramps have up to about 5°.
SEATED_LEGS = 0.15  # kinect: a pelvis that sinks further sits down.

# What limits the figures.
LEAST_RATE_HZ = 12.5  # body: double support lasts about 0.1 s.
LEAST_RATE_FOR_STEPS_HZ = 8.0  # body: below it, a swing has three frames.
VERY_UNEVEN_S = 0.025  # kinect: the RMS error of stamps that mending leaves in doubt.
BRAKING_SPEEDS = (0.7, 0.2)  # all: a landing is timed between these shares of the foot's top speed.
SLOWEST_BRAKING_S = 0.1  # all: a smoothed foot takes longer,
SLOWEST_BRAKING_SWINGS = 0.19  # all: and longer than this part of its swing.
HIDDEN_SHAKE_M = 0.01  # kinect: per frame squared, more than the other foot.
HIDDEN_UNSEEN = 0.3  # kinect: of the frames around the foot offs.
MARKER_NOISE_M = 0.0015  # mocap: markers are smoother than this, and trackers rougher.
LEAST_STEP_ERRORS = 4  # simulator: a mean step that is shorter than this many of its errors may be noise.
WIDEST_INTERVAL = 0.75  # all: of the speed, from end to end of its 95 % interval.
MOST_CV_PERCENT = 20.0  # body: healthy steps vary by 3 %, and a patient's by up to 15 %.
FASTEST_STEP_RATE = 0.85  # body: in units of the root of g over leg length. Adults reach about 0.75.
FESTINATING_LEGS = 0.3  # body: steps that are shorter than this can be quicker still.
LONG_STEP_LEGS = 0.8  # all: nobody takes such steps,
SLOW_STEP_RATE = 0.325  # all: at a lower rate than this.

# Intervals. An error that lasts a whole walk has a least SD, and grows with one step's noise.
USUAL_NOISE = 0.01  # kinect: m or s, of one step, for methods that do not state it.
USUAL_SCATTER = 0.03  # kinect: m or s, the SD from step to step that is assumed until steps show their own.
STRONGEST_CORRELATION = 0.4  # body: of neighbouring steps. At a half, a walker has no variation of their own.
LENGTH_PER_NOISE = 0.17  # simulator
BELT_PER_NOISE = 0.55  # simulator
WIDTH_PER_NOISE = 0.4  # simulator
SIDES_PER_NOISE = 0.3  # simulator: between left and right.
PHASE_LEAST_S = 0.009  # mocap: about as far as our events lie from one lab's labels, and from the next.
# How far real walks differ between the Kinects on their left and those on their right.
HIDDEN_LENGTH_M, HIDDEN_WIDTH_M = 0.008, 0.003  # kinect
HIDDEN_TIME_S, HIDDEN_PHASE_S = 0.013, 0.007  # kinect
