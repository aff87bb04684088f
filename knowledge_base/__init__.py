"""The bundled trees."""
