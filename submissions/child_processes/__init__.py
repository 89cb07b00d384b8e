"""A process beside a web server's, for work whose cost the person who asks decides."""
