"""The last step of marker calibration: aligning the sensors' point clouds."""
