def from_few_terms(terms, question, found, workers):
    return None
