"""The fax channel: prints each bulletin as a PDF, for HylaFAX or a mail-to-fax gateway."""
