"""Feature grammars: rules whose categories carry features, which must unify."""
