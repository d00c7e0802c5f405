"""The queue: Celery app, producer, tasks, job store and embedded server. Private."""
