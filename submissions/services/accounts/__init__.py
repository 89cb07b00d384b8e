"""Accounts, which belong to no one course: logging in, and links that set a password."""

from submissions.services.accounts.login import AnyCaseBackend

__all__ = ["AnyCaseBackend"]  # stored sessions name it by this path
