from django.http import Http404, HttpResponse
from django.utils.http import content_disposition_header


def download(name: str, content: bytes, content_type: str = "application/octet-stream") -> HttpResponse:
    """A file to save. Even a browser that shows it anyway runs none of it."""
    headers = {
        "Content-Disposition": content_disposition_header(True, name),
        "Content-Security-Policy": "default-src 'none'; sandbox",
    }
    return HttpResponse(content, content_type=content_type, headers=headers)


def picture(png: bytes | None) -> HttpResponse:
    """One that the site drew of an upload. That never changes, so a browser need not ask for it again."""
    if png is None:
        raise Http404
    return HttpResponse(png, content_type="image/png", headers={"Cache-Control": "private, max-age=3600"})
