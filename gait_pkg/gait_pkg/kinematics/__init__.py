"""Joint angles, their curves over the gait cycle, foot clearance and balance. See docs/kinematics.md."""
