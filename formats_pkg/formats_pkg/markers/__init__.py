"""The one path from labelled points, in whatever file, to a skeleton."""
