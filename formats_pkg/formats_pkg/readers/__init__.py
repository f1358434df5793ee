"""Readers (entry-point group walkway.readers), each of which recognises its files by content."""
