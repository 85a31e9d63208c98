package dev.weft.event.file.json;

import com.fasterxml.jackson.core.JsonToken;
import dev.weft.event.file.table.WeightParser;
import dev.weft.event.file.text.MemoryAllowance;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** A graph's list of nodes. Where their ids are not numbers, a link whose ends are numbers means places in this list, as in D3. */
final class JsonNodes {
    private final MemoryAllowance memory = new MemoryAllowance("the graph has more nodes than fit in memory");
    private final List<String> names = new ArrayList<>();
    private boolean usable = true;

    void add(JsonField node) {
        if (!usable) {
            return;
        }
        JsonField name = Stream.of("id", "name", "label")
                .flatMap(key ->
                        node.inner().stream().filter(field -> field.name().equals(key)))
                .findFirst()
                .orElse(node);
        usable = name.token() == JsonToken.VALUE_STRING && !WeightParser.isShortWhole(name.text());
        memory.take(name.text());
        names.add(name.text());
    }

    /** The link with names in place of such numbers. */
    JsonField named(JsonField link) {
        if (!usable || names.isEmpty()) {
            return link;
        }
        return new JsonField(
                link.name(),
                link.token(),
                link.text(),
                link.inner().stream().map(this::end).toList());
    }

    private JsonField end(JsonField field) {
        boolean place = field.token() == JsonToken.VALUE_NUMBER_INT
                && (field.name().equals("source") || field.name().equals("target"))
                && WeightParser.isShortWhole(field.text())
                && Long.parseLong(field.text()) < names.size();
        return place
                ? new JsonField(field.name(), JsonToken.VALUE_STRING, names.get(Integer.parseInt(field.text())))
                : field;
    }
}
