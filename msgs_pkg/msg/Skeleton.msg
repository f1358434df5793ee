# One person: 25 joints in the order of the Kinect v2 SDK.
uint8 NOT_TRACKED=0
uint8 INFERRED=1
uint8 TRACKED=2

uint32 id              # Local to a sensor; stable across sensors once fused.
float32[75] positions  # x, y, z per joint in metres; NaN is missing.
uint8[25] states
float32[25] quality    # 0 to 1 once fused; a sensor leaves it at 0.
