"""The catalog, the facts about its instances, and the reference values."""
