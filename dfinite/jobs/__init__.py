"""What users ask for: each job takes their input and returns one result.

`models` are the input of `derivation`, which `derivation_report` tells and `certificates` records.
The other jobs are `guessing`, `verification`, `solving`, `asymptotics`, `terms` and `values` (with
`scaled_values`). `workers` reads the options for parallel and resumable runs.
"""
