from spacy_unlol.candidates.retrieval import Retriever, Spellings


def test_the_index_finds_what_the_scan_finds_for_near_words(toy):
    query = Spellings(["tomorow", "peple", "gr8", "stattion", "nite"])
    expected = ["tomorrow", "people", "great", "station", "night"]
    for search in (Retriever.load(toy).scan, Retriever.load(toy).look_up):
        groups, form_numbers = search(query, 3)
        assert set(enumerate(expected)) <= set(
            zip(groups.tolist(), Retriever.load(toy).standard.words[form_numbers])
        )
