"""The course as static pages, which open with no Python and no network."""
