"""Forces, Hertz's theory and the contact of the teeth."""
