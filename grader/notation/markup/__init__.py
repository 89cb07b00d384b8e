"""Stage two: Markdown, HTML, LaTeX and look-alike characters become plain lines.

Most texts have no LaTeX, table or HTML, so the patterns for those are plain strings, which `re` compiles on use.
"""
