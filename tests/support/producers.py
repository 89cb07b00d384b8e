"""The programs that students make their documents with. Each takes Markdown and an empty folder, and gives a file."""

import io
import json
import re
import subprocess

import docx
import typst
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls

from tests.support.parts import KATEX, MATHJAX, chromium

HEADER = "Compilers, autumn term"
RULED = """body { font: 16px/1.6 sans-serif } table { border-collapse: collapse; margin: 1em 0 }
td, th { border: 1px solid #ccc; padding: 6px 13px }
pre { background: #f6f6f6; border-radius: 4px; padding: 8px; white-space: pre-wrap; word-break: break-all }"""
UNRULED = "body { font: 15px serif } td, th { padding: 2px 10px } pre { white-space: pre-wrap }"
LINE_BREAKS = 'function RawInline(raw) if raw.text:match("^<br") then return pandoc.LineBreak() end end'
TYPST_WORDS = {
    "to": "->", "longrightarrow": "-->", "mid": "|", "varepsilon": "epsilon", "epsilon": "epsilon.alt", " ": "space",
    "{": r"\{", "}": r"\}", "\\": "\\",
}  # fmt: skip


def run(folder, *command, text=""):
    done = subprocess.run(command, cwd=folder, input=text.encode(), capture_output=True, timeout=120)
    assert done.returncode == 0, (done.stdout + done.stderr).decode(errors="replace")[-2000:]
    return done.stdout


def pandoc(markdown, folder, *options):
    (folder / "breaks.lua").write_text(LINE_BREAKS)
    return run(folder, "pandoc", "--from=markdown-smart", "--lua-filter=breaks.lua", *options, text=markdown)


def printed(html, folder):
    """With the date, title, address and page number that Chromium adds."""
    (folder / "page.html").write_text(f"<!doctype html><meta charset=utf-8><title>{HEADER}</title>{html}", "utf-8")
    options = ["--headless", "--no-sandbox", "--virtual-time-budget=20000", f"--user-data-dir={folder}/profile"]
    run(folder, chromium(), *options, "--allow-file-access-from-files", "--print-to-pdf=page.pdf", "page.html")
    return (folder / "page.pdf").read_bytes()


def chromium_mathml(markdown, folder):
    style = f"<style>{UNRULED} math {{ font-family: 'Latin Modern Math' }}</style>"
    return printed(style + pandoc(markdown, folder, "--mathml").decode(), folder)


def chromium_katex(markdown, folder):
    script = f"""<link rel=stylesheet href="{KATEX}/katex.css"><script src="{KATEX}/katex.js"></script><script>
    for (const part of document.querySelectorAll(".math"))
        katex.render(part.textContent, part, {{displayMode: part.matches(".display"), throwOnError: false}})</script>"""
    return printed(f"<style>{RULED}</style>" + pandoc(markdown, folder, "--katex").decode() + script, folder)


def chromium_mathjax(markdown, folder):
    """As Typora prints: a formula is outlines, and holds no text."""
    script = f"""<script>MathJax = {{messageStyle: "none"}}</script>
    <script src="{MATHJAX}/MathJax.js?config=TeX-AMS_SVG"></script>"""
    return printed(f"<style>{RULED}</style>" + pandoc(markdown, folder, "--mathjax").decode() + script, folder)


def pandoc_docx(markdown, folder):
    return pandoc(markdown, folder, "--to=docx", "--output=-")


def libreoffice(markdown, folder):
    document = docx.Document(io.BytesIO(pandoc_docx(markdown, folder)))
    sides = ("top", "left", "bottom", "right", "insideH", "insideV")
    borders = "".join(f'<w:{side} w:val="single" w:sz="4"/>' for side in sides)
    for table in document.tables:
        table._tbl.tblPr.append(parse_xml(f"<w:tblBorders {nsdecls('w')}>{borders}</w:tblBorders>"))
    document.sections[0].header.paragraphs[0].text = HEADER
    number = parse_xml(f'<w:fldSimple {nsdecls("w")} w:instr="PAGE"><w:r><w:t>1</w:t></w:r></w:fldSimple>')
    document.sections[0].footer.paragraphs[0]._p.append(number)
    document.save(folder / "page.docx")
    run(folder, "soffice", f"-env:UserInstallation=file://{folder}/profile", "--convert-to", "pdf", "page.docx")
    return (folder / "page.pdf").read_bytes()


def typeset(source, folder, engine="pdflatex"):
    (folder / "page.tex").write_text(source, "utf-8")
    run(folder, engine, "-interaction=nonstopmode", "page.tex")
    return (folder / "page.pdf").read_bytes()


def latex_of(markdown, folder, document_class, preamble, *options):
    body = pandoc(markdown, folder, "--to=latex", "--no-highlight", *options).decode()
    return rf"""\documentclass{{{document_class}}}\usepackage[margin=2.5cm]{{geometry}}
    \usepackage{{amsmath,amssymb,array,booktabs,calc,fancyhdr,listings,longtable,hyperref}}{preamble}
    \newcommand\tightlist{{}}\newcommand\passthrough[1]{{#1}}\setcounter{{secnumdepth}}{{0}}
    \pagestyle{{fancy}}\lhead{{{HEADER}}}\begin{{document}}{body}\end{{document}}"""


def pdflatex(markdown, folder):
    return typeset(latex_of(markdown, folder, "article", r"\lstset{numbers=left,breaklines}", "--listings"), folder)


def xelatex(markdown, folder):
    return typeset(latex_of(markdown, folder, "ctexart", r"\setmonofont{DejaVu Sans Mono}"), folder, "xelatex")


def typst_wheel(markdown, folder):
    blocks = json.loads(pandoc(markdown, folder, "--to=json"))["blocks"]
    settings = f'#set page(header: [{HEADER}], numbering: "1 / 1")\n'
    settings += '#set text(font: ("Libertinus Serif", "Noto Serif CJK SC"))\n#set table(align: horizon)\n'
    return typst.compile((settings + typst_of(blocks)).encode())


def typst_of(node):
    """Of a part of pandoc's syntax tree. Debian's pandoc is too old to write Typst."""
    if isinstance(node, list):
        return "".join(map(typst_of, node))
    inside = node.get("c")
    match node["t"]:
        case "Str":
            return f"#{json.dumps(inside, ensure_ascii=False)};"
        case "Math":
            return ("$ {} $" if inside[0]["t"] == "DisplayMath" else "${}$").format(typst_formula(inside[1]))
        case "Header":
            return f"#heading[{typst_of(inside[2])}]\n"
        case "CodeBlock":
            return f"```\n{inside[1]}\n```\n"
        case "OrderedList":
            return "#enum(" + ",".join(f"[{typst_of(item)}]" for item in inside[1]) + ")\n"
        case "Table":
            cells = (f"[{typst_of(cell[4])}]" for row in inside[3][1] + inside[4][0][3] for cell in row[1])
            return f"#table(columns: {len(inside[2])}, {','.join(cells)})\n"
    forms = {"Para": "{}\n\n", "Plain": "{}", "Space": " ", "SoftBreak": " ", "LineBreak": "\\ "}
    forms |= {"Strong": "#strong[{}];", "Subscript": "#sub[{}];", "Superscript": "#super[{}];"}
    return forms[node["t"]].format(typst_of(inside or []))


def typst_formula(latex):
    def spelt(part):
        if part["bold"]:
            return f' bold("{part["bold"]}")'
        if part["command"]:
            return f" {TYPST_WORDS.get(part['command'], part['command'])} "
        return {"{": "(", "}": ")", "}{": ",", ";": r"\;"}.get(part[0]) or " ".join(part[0])

    latex = re.sub(r"\\(begin|end)\{aligned\}", "", latex).strip()
    parts = r"\\mathbf\{(?P<bold>\w+)\}|\\(?P<command>[a-z]+|.)|\}\{|[{};]|[A-Za-z]+"
    return re.sub(parts, spelt, latex).replace("frac (", "frac(").strip()
