"""The other senders and servers that Kentongan is measured beside."""
