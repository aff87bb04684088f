"""The strategy fastest-fix: the least expected time to a verified repair."""
