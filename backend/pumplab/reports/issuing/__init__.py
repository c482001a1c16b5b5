"""The rules of issuing: numbers, what was previewed, what changed, batches and withdrawal."""
