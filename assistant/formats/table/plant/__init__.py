"""What a plant's own systems export: lists of assets, and work orders."""
