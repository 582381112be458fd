"""The email channel: sends each bulletin through SMTP relays."""
