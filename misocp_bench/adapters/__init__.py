"""One file per solver: an instance file and limits go in, and an answer comes out."""
