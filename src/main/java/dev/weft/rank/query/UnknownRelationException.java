package dev.weft.rank.query;

import dev.weft.event.Text;
import java.util.Collection;
import java.util.List;
import java.util.stream.Collectors;

/** A query named a relation that neither the model nor the live state has. */
public final class UnknownRelationException extends IllegalArgumentException {
    private static final long serialVersionUID = 1;
    private static final int MAX_NAMED = 50;

    private final transient List<String> known;

    public UnknownRelationException(String relation, Collection<String> known) {
        super("there is no relation " + Text.quote(relation) + "; the known ones are "
                + known.stream().limit(MAX_NAMED).map(Text::quote).collect(Collectors.joining(", "))
                + (known.size() > MAX_NAMED ? " and " + (known.size() - MAX_NAMED) + " more" : ""));
        this.known = List.copyOf(known);
    }

    public List<String> known() {
        return known;
    }
}
