"""The command line, the offline pipeline and the console."""
