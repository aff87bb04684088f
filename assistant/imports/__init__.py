"""Taking in a plant's assets and past work orders, matching their words, and taking them back."""
