"""A small mine for the page, and the words of an answer."""

import html
import re

LOOP = (
    b"Airway,From,To,Resistance [Ns2/m8],Fan pressure [Pa]\nIn,Surface,A,1,\nOut,A,Surface,1,200\n"
)


def words(response):
    return html.unescape(re.sub(r"<[^>]*>", "", response.text))
