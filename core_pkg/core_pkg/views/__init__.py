"""The one preparation of what sensors saw: cleaned, in the world frame, on the ticks, with sides matched."""
