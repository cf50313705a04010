from hypothesis import given, settings
from hypothesis import strategies as st

from owlwire_reasoning import Literal
from owlwire_reasoning.owl.terms import XSD
from owlwire_reasoning.paging.keys import key_of, key_of_all, term_of, terms_of

texts = st.text(st.characters() | st.sampled_from("\0\xff\xfe\ud800<#"), max_size=4)
terms = texts | st.builds(Literal, texts, texts | texts.map(XSD.__add__), st.none() | texts)


@settings(derandomize=True, database=None)
@given(st.lists(terms, max_size=3))
def test_any_terms_come_back_as_they_were(row):
    assert [term_of(key_of(term)) for term in row] == row
    assert terms_of(key_of_all(row)) == tuple(row)
