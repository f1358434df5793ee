"""Bags, replay, the recorder and the study folder."""
