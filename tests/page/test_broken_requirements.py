"""A what-if on the page says which requirements it breaks."""

from tests.page.samples import words

MINE = (
    b"Air per diesel power,0.06 m3/s per kW\n\n"
    b"Airway,From,To,Resistance [Ns2/m8],Fan pressure [Pa],Diesel power [kW]\n"
    b"In,Surface,A,1,,100\nOut,A,Surface,1,200,\n"
)


def test_a_what_if_names_and_marks_the_requirement_that_it_breaks(post):
    """200 Pa gives 10 m³/s across 2 Ns²/m⁸, and 5 across 8. The diesel needs 6."""
    opened = post("open", [("a.csv", MINE)])
    assert "Requirement not met" not in opened.text
    changed = post(f"{opened.request.url}/change", row="0", what="resistance", value="7")
    said = " ".join(words(changed).split())
    assert 'The change breaks the requirements of "In"' in said
    assert "1 m³/s (17 %) short" in said
    assert "Requirement not met" in changed.text
