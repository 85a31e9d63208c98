package dev.weft.http.exchange;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.weft.event.Event;
import dev.weft.event.Quantities;
import dev.weft.event.Text;
import dev.weft.http.api.HttpProblem;
import io.netty.handler.codec.http.QueryStringDecoder;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * A request's named values, from a query string or a JSON object, so that both are checked by the same rules. Each
 * reader refuses a bad value with a 400 that names the field.
 */
public final class RequestFields {
    private static final Map<String, Boolean> FLAGS = Map.of("true", true, "false", false);

    private final Map<String, List<String>> values;

    private RequestFields(Map<String, List<String>> values) {
        this.values = values;
    }

    static RequestFields ofUri(String uri) {
        try {
            boolean semicolonIsText = true;
            return new RequestFields(
                    new QueryStringDecoder(uri, UTF_8, true, Integer.MAX_VALUE, semicolonIsText).parameters());
        } catch (IllegalArgumentException e) {
            throw new HttpProblem(400, "the query string has a bad escape: write % itself as %25");
        }
    }

    /** A null is as if the field were absent. So is a field that is not {@code known}. */
    public static RequestFields ofJson(JsonNode object, Set<String> known) {
        Map<String, List<String>> values = new HashMap<>();
        object.forEachEntry((name, value) -> {
            if (!known.contains(name)) {
                return;
            }
            if (value.isArray()) {
                values.put(
                        name, value.valueStream().map(item -> text(name, item)).toList());
            } else if (!value.isNull()) {
                values.put(name, List.of(text(name, value)));
            }
        });
        return new RequestFields(values);
    }

    Set<String> names() {
        return values.keySet();
    }

    /** An empty value counts as none, since that is what a form or a template sends for a blank. */
    public Optional<String> optional(String name) {
        List<String> given = values.getOrDefault(name, List.of());
        if (given.size() > 1) {
            throw HttpProblem.badField(name, name + " is given " + given.size() + " times, and takes one value");
        }
        return given.isEmpty() || given.get(0).isEmpty() ? Optional.empty() : Optional.of(given.get(0));
    }

    public String id(String name) {
        return checkId(name, optional(name).orElseThrow(() -> HttpProblem.badField(name, name + " is required")));
    }

    /** The ids under a repeatable field, or nothing if it is absent. An empty list is not the same as none. */
    Optional<List<String>> ids(String name) {
        return Optional.ofNullable(values.get(name))
                .map(ids -> ids.stream()
                        .filter(id -> !id.isEmpty())
                        .map(id -> checkId(name, id))
                        .toList());
    }

    public int count(String name, int otherwise, int most) {
        String text = optional(name).orElse(null);
        if (text == null) {
            return otherwise;
        }
        int count = isSmallNumber(text) ? Integer.parseInt(text) : 0;
        if (count < 1 || count > most) {
            throw expected(name, "a whole number from 1 to " + most, text);
        }
        return count;
    }

    Optional<Duration> duration(String name) {
        return optional(name)
                .map(text -> Quantities.duration(text)
                        .filter(duration -> !duration.isZero())
                        .orElseThrow(() -> expected(name, Quantities.DURATION, text)));
    }

    public boolean flag(String name) {
        return choice(name, FLAGS).orElse(false);
    }

    public <T> Optional<T> choice(String name, Map<String, T> choices) {
        return optional(name).map(text -> {
            T chosen = choices.get(text);
            if (chosen == null) {
                throw expected(
                        name,
                        String.join(" or ", choices.keySet().stream().sorted().toList()),
                        text);
            }
            return chosen;
        });
    }

    private static boolean isSmallNumber(String text) {
        return text.length() < 10 && text.chars().allMatch(c -> c >= '0' && c <= '9');
    }

    private static String text(String name, JsonNode value) {
        if (!value.isTextual() && !value.isIntegralNumber() && !value.isBoolean()) {
            throw expected(name, "text or a whole number", value.toString());
        }
        return value.asText();
    }

    private static String checkId(String name, String id) {
        Event.requireText(name, id);
        return id;
    }

    private static HttpProblem expected(String name, String description, String text) {
        return HttpProblem.badField(name, name + " must be " + description + ", not " + Text.quote(text));
    }
}
