"""Our figures beside the papers' and the peers'. The tests and docs/validation.md share them."""
