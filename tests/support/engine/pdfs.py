import io

from pypdf import PdfWriter
from pypdf.generic import DecodedStreamObject, DictionaryObject, NameObject


def pdf_file(drawing, pages=1, password=None, rotation=0):
    """Its font `/F` is Helvetica, and `/C` is Courier. With the password "" it is encrypted, but opens."""
    writer = PdfWriter()
    fonts = DictionaryObject({NameObject("/F"): _font("/Helvetica"), NameObject("/C"): _font("/Courier")})
    for _ in range(pages):
        page, contents = writer.add_blank_page(600, 800), DecodedStreamObject()
        page[NameObject("/Resources")][NameObject("/Font")] = fonts
        contents.set_data(drawing.encode())
        page.replace_contents(contents)
        page.rotate(rotation)
    if password is not None:
        writer.encrypt(password, "owner", algorithm="RC4-128")
    file = io.BytesIO()
    writer.write(file)
    return file.getvalue()


def _font(name):
    entries = {"/Type": "/Font", "/Subtype": "/Type1", "/BaseFont": name}
    return DictionaryObject({NameObject(key): NameObject(value) for key, value in entries.items()})


def text_at(x, y, text, size=10, font="F"):
    """A part of a drawing."""
    return f"BT /{font} {size} Tf {x} {y} Td ({text}) Tj ET "


def without_characters(data, characters):
    """The same file, whose fonts no longer say which glyphs show those characters."""
    writer = PdfWriter(clone_from=io.BytesIO(data))
    for font in writer.pages[0]["/Resources"]["/Font"].values():
        mapping = font["/ToUnicode"]
        text = mapping.get_data()
        for character in characters:
            text = text.replace(b"> <%04X>" % ord(character), b"> <FFFD>")
        mapping.set_data(text)
    file = io.BytesIO()
    writer.write(file)
    return file.getvalue()
