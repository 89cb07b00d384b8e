"""Stage two: Markdown, HTML, LaTeX and look-alike characters become plain lines.

A text has few kinds of markup and quotes, so most patterns here are plain strings, which `re` compiles on use.
"""
