"""The commands that serve Xetra's market makers."""
