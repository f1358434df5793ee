"""The stages of the offline pipeline."""
