"""The way in that the ingest services share: a document becomes durable submissions."""
