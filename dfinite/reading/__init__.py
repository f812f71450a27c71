"""What a formula means: a sequence, a series, a claim or a model."""
