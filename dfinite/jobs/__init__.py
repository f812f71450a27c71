"""What users ask for: each job takes their input and returns one result."""
