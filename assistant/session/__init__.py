"""A session as a pure value: its entries, the fold over them, and the rules of each action."""
