"""Binary decision diagrams: building them within a budget, and passes over them."""
