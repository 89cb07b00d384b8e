"""What Django and gunicorn are pointed at: settings, routes and WSGI."""
