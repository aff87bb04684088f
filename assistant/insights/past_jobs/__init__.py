"""What like past jobs say of a new one: which causes are likely, why, and what fixed them."""
