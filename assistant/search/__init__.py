"""Finding a tree and a symptom from the words of a complaint, or from a fault code."""
