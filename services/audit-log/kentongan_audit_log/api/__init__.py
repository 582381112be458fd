"""The audit log's HTTP routes.

Each answer is read and serialised in a thread, since the event loop may be sending a warning.
"""
