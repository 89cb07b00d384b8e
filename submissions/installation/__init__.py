"""What an installation stands on: its data folder, its names, its proxy, its database and its broker."""
