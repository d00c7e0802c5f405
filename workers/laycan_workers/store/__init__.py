"""The records in Redis, which are the truth about every batch, job and task. See docs/queue.md."""
