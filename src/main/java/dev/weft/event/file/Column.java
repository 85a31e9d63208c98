package dev.weft.event.file;

import dev.weft.event.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** What a column of a file holds. */
public enum Column {
    SOURCE,
    TARGET,
    RELATION,
    WEIGHT,
    TIMESTAMP,
    ID,
    OP,
    SKIP;

    static List<Column> parseList(String list) {
        List<Column> columns = new ArrayList<>();
        for (String name : list.split(",", -1)) {
            try {
                columns.add(name.equals("_") ? SKIP : valueOf(name.toUpperCase(Locale.ROOT)));
            } catch (IllegalArgumentException unknown) {
                throw new InputException("--columns does not know " + Text.quote(name), unknown);
            }
        }
        return List.copyOf(columns);
    }
}
