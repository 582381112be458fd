"""What the ingest services share: taking documents in, the spool folder, and reading large documents in a worker."""
