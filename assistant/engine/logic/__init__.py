"""A tree as a Boolean formula, and the rewrites that make it cheaper to solve."""
