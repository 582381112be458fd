"""SMTP, for the email channel and for mail-to-fax gateways."""
