"""Find, prove and solve linear recurrences."""
