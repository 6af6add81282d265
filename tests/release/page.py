"""The page, for the tests and for `tools.freeze`. This is their one import of anything internal."""

from ventres.page import routes


def application(stop=lambda: None):
    """The page as a Flask application, which calls `stop` when the user quits."""
    return routes.application(stop)
