"""Pages in a real browser."""

from playwright.sync_api import sync_playwright

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


class Browser:
    def __init__(self, program):
        self.program = program

    def __enter__(self):
        self.playwright = sync_playwright().start()
        self.chromium = self.playwright.chromium.launch(executable_path=self.program, args=QUIET)
        return self

    def __exit__(self, *_):
        self.chromium.close()
        self.playwright.stop()

    def open(self, path, width=390):
        """A Playwright page, checked to fit the width, show its pictures and ask for no other file."""
        page = self.chromium.new_page(viewport={"width": width, "height": 850})
        outside = []

        def guard(route):
            if route.request.url == path.as_uri():
                route.continue_()
            else:
                outside.append(route.request.url)
                route.abort()

        page.route("**/*", guard)
        page.goto(path.as_uri())
        assert outside == []
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0 && image.alt)")
        return page
