"""The search for the reliefs that carry a duty best."""
