"""Working hours and dates. They change no model: they only map working time to the clock and back."""
