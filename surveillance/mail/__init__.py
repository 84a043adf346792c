"""Mail. Bulletins wait in outbox/, short notices go at once by notices.py, and smtp.py talks to the server."""
