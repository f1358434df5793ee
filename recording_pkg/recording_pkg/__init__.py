"""Bags, file readers and writers, replay, the recorder and the study folder."""
