"""Pictures of walks, orientations and counts. They need matplotlib."""
