"""For a tree too large to solve: bounds on its probability, and a smaller tree in its place."""
