package dev.weft.http.exchange;

import dev.weft.event.Op;
import dev.weft.event.Text;
import dev.weft.http.api.HttpProblem;
import io.vertx.core.Future;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;

/**
 * Sees that no parameter is ignored in silence. An unknown one is named in the reply's {@code warnings}, since clients
 * may rely on its being accepted. A write is refused instead if the parameter looks meant to change what is written.
 *
 * @param writes whether the endpoint changes anything, or previews a change
 */
public record ParameterCheck(Endpoint endpoint, boolean writes) implements Endpoint {
    private static final int MAX_WARNINGS = 20;

    /** No parameter's name comes near this length, and the distance between two names costs its square. */
    private static final int LONGEST_NAME = 40;

    /** An event's fields, and what else people call them. Like the next two, as {@link #plain} spells them. */
    private static final Set<String> EVENT_FIELDS = words(
            "op ops operation action verb event eventtype type kind source src from user target dst to rel relationship"
                    + " label edgetype weight value count score rating timestamp time ts date at id eventid attributes");

    private static final Set<String> READER_OPTIONS = words(
            "sep delimiter delim tz timezone charset cols fields noheader hasheader skip skiprows dateformat dayfirst");

    /** Another effect than the route's own, or none. */
    private static final Set<String> MODES = words(
            "dryrun dry preview validate validateonly check test simulate noop mode method replace overwrite upsert"
                    + " delete undo reverse swap direction undirected directed bidirectional symmetric mutual negative"
                    + " private ttl expires dedupe deduplicate idempotencykey pin version");

    @Override
    public Future<ApiResponse> answer(ApiRequest request) {
        Set<String> known = endpoint.parameters();
        // The node that the client called has done this.
        if (request.fromNode() || known.containsAll(request.query().names())) {
            return endpoint.answer(request);
        }
        if (writes) {
            unknown(request.query().names(), known).forEach(name -> requireHarmless(name, known));
        }
        return Future.succeededFuture(request)
                .compose(endpoint::answer)
                .otherwise(ApiResponse::ofFailure)
                .map(reply -> reply.withWarnings(warnings(request.query().names(), known)));
    }

    /** A sentence for each name that is given and not known. */
    public static List<String> warnings(Collection<String> given, Set<String> known) {
        return unknown(given, known).stream()
                .limit(MAX_WARNINGS)
                .map(name -> Text.quote(name) + " is not a parameter here, and was ignored: " + advice(name, known))
                .toList();
    }

    private static List<String> unknown(Collection<String> given, Set<String> known) {
        return given.stream().filter(name -> !known.contains(name)).toList();
    }

    private static void requireHarmless(String name, Set<String> known) {
        String plain = plain(name);
        boolean eventField = EVENT_FIELDS.contains(plain) || isOp(plain);
        if (eventField
                || READER_OPTIONS.contains(plain)
                || MODES.contains(plain)
                || nearest(name, known).isPresent()) {
            String advice = eventField && !known.isEmpty()
                    ? "put it in each event, or in a column of the table, as in source,target,op,weight,timestamp"
                    : advice(name, known);
            throw HttpProblem.badField(
                    name,
                    Text.quote(name)
                            + " is not a parameter here, and to ignore it could write what you did not mean, so nothing was done: "
                            + advice);
        }
    }

    private static boolean isOp(String name) {
        return Arrays.stream(Op.values()).anyMatch(op -> op.label().equals(name));
    }

    private static String advice(String name, Set<String> known) {
        return nearest(name, known)
                .map(meant -> "did you mean " + meant + "?")
                .orElseGet(() ->
                        "this route takes " + (known.isEmpty() ? "none" : String.join(", ", new TreeSet<>(known))));
    }

    /** A known name that differs by case, by punctuation, or by at most one letter in four. */
    private static Optional<String> nearest(String name, Set<String> known) {
        String plain = plain(name);
        return known.stream()
                .filter(candidate -> plain.length() <= LONGEST_NAME
                        && Text.distance(plain, plain(candidate)) <= candidate.length() / 4)
                .min(Comparator.comparingInt(candidate -> Text.distance(plain, plain(candidate))));
    }

    private static String plain(String name) {
        return name.toLowerCase(Locale.ROOT).replaceAll("[^\\p{L}\\p{N}]", "").replaceFirst("^default(?=.)", "");
    }

    private static Set<String> words(String list) {
        return Set.of(list.split(" "));
    }
}
