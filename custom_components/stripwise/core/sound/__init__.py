"""Sound for effects to follow: its sources, and the one analysis that they all go through."""
