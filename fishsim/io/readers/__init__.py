"""One reader for each format that assessments leave. `detect` tells them apart by content."""
