"""The server under the pages: its socket, whom it answers, and its routes."""
