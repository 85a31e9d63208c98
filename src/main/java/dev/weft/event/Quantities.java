package dev.weft.event;

import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads a number and its unit, the same way in a setting as in a query. Other text gives nothing. */
public final class Quantities {
    /** What {@link #duration} takes, for messages. */
    public static final String DURATION = "a duration such as 30s, 15m, 2h or 90d";

    private static final Pattern QUANTITY = Pattern.compile("(\\d{1,12}(?:\\.\\d+)?) ?([A-Za-z]+)");
    private static final Map<String, Long> MILLISECONDS =
            Map.of("ms", 1L, "s", 1_000L, "m", 60_000L, "h", 3_600_000L, "d", 86_400_000L);
    private static final Map<String, Long> BYTES = Map.of("B", 1L, "KiB", 1L << 10, "MiB", 1L << 20, "GiB", 1L << 30);

    private Quantities() {}

    public static Optional<Duration> duration(String text) {
        return parse(text, MILLISECONDS).map(Duration::ofMillis);
    }

    public static Optional<Long> bytes(String text) {
        return parse(text, BYTES);
    }

    private static Optional<Long> parse(String text, Map<String, Long> units) {
        Matcher parts = QUANTITY.matcher(text);
        return Optional.ofNullable(parts.matches() ? units.get(parts.group(2)) : null)
                .map(unit -> Math.round(Double.parseDouble(parts.group(1)) * unit));
    }
}
