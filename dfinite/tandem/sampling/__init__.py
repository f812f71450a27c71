"""Random tandem walks. `sample` chooses among the samplers."""
