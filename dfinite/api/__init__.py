"""The entry points: each takes a user's input and returns one result."""
